"""The engine's stages as Python objects. Importing this builds them from the current sources."""
import ctypes
import subprocess
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
subprocess.run(["make", "--silent", "-j2", "-C", HERE], check=True)
_engine = ctypes.CDLL(str(HERE.parent.parent / ".cache" / "lab" / "lab.so"))
for _maker in (_engine.extract, _engine.prepare, _engine.preparePrint, _engine.prepareMinutiae):
    _maker.restype = ctypes.c_void_p
_scratch = np.zeros(1 << 20, "f")
_pointer = lambda array: ctypes.c_void_p(array.ctypes.data)
_SCRATCH = _pointer(_scratch)

HOPELESS = -100
MINUTIA_CUES, RIDGE_CUES, LIKENESS_CUES = 20, 8, 8


def call(name, *arguments, kind="f"):
    """Calls a function that writes to its last argument and returns the count."""
    return _scratch.view(kind)[: getattr(_engine, name)(*arguments, _SCRATCH)].copy()


class Print:
    """An extraction from pixels at 500 dpi."""

    def __init__(self, pixels):
        pixels = np.ascontiguousarray(pixels)
        self.handle = ctypes.c_void_p(_engine.extract(_pointer(pixels), pixels.shape[1], pixels.shape[0]))
        self.origin = call("originOf", self.handle)

    def __del__(self, forget=_engine.forgetPrint):
        forget(self.handle)

    def candidates(self):
        """Rows of x, y, angle and the cues."""
        return call("candidatesOf", self.handle).reshape(-1, 3 + MINUTIA_CUES)

    def ridge_cues(self):
        return call("ridgeCuesOf", self.handle).reshape(-1, RIDGE_CUES)

    def features(self, max_bytes):
        return call("encode", self.handle, max_bytes, kind="B").tobytes()

    def view(self):
        """Not rounded or moved, as stored features are."""
        return View(_engine.preparePrint(self.handle))


class View:
    def __init__(self, address):
        self.handle = ctypes.c_void_p(address)
        self.detail = _engine.detailOf(self.handle)

    def __del__(self, forget=_engine.forgetView):
        forget(self.handle)

    @staticmethod
    def of(features):
        return View(_engine.prepare(features, len(features)))

    @staticmethod
    def of_minutiae(rows, detail):
        rows = np.ascontiguousarray(rows, "f")
        return View(_engine.prepareMinutiae(_pointer(rows), len(rows), detail))

    def minutiae(self):
        """Rows of x, y, angle, confidence and kind."""
        return call("minutiaeOf", self.handle).reshape(-1, 5)

    def grid(self):
        """The step, and planes of normal, wavenumber, phase and clarity."""
        words = call("gridOf", self.handle, kind="I")
        cells = words[2:].view("B").reshape(-1, max(1, words[1]), 4) * np.float32([np.pi / 256, 1 / 160, np.pi / 128, 1 / 255])
        return int(words[0]), cells.transpose(2, 0, 1)

    def likeness_cues(self, other):
        return call("likenessCuesOf", self.handle, other.handle).reshape(-1, LIKENESS_CUES)

    def match(self, probe):
        return call("match", self.handle, probe.handle)

    def warp(self, probe, places):
        """The odds of the best alignment, and where it takes the places, which are complex numbers."""
        flat = np.concatenate([places.real.ravel(), places.imag.ravel()]).astype("f")
        result = call("warp", self.handle, probe.handle, _pointer(flat), places.size)
        return result[0], (result[1 : 1 + places.size] + 1j * result[1 + places.size :]).reshape(places.shape)
