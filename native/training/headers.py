"""Writes fitted numbers as the C++ headers in engine/fitted."""
import textwrap
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parent.parent / "engine" / "fitted"


def literal(value):
    """A braced initialiser for a number, an array or a tuple of those."""
    if isinstance(value, (tuple, list)) or np.ndim(value) > 0:
        return "{" + ", ".join(literal(item) for item in value) + "}"
    if isinstance(value, (int, np.integer)):
        return str(value)
    text = f"{float(value):.5g}"
    return text + ("f" if "." in text or "e" in text else "")


def write_header(name, script, declarations, includes=()):
    """`declarations` maps a C++ declarator to its value."""
    lines = [f"// Written by training/{script}. Do not edit.", "// clang-format off", "#pragma once", ""]
    lines += [f"#include {include}" for include in includes] + ["", "namespace ridgekit {", ""]
    for declarator, value in declarations.items():
        body = textwrap.wrap(literal(value) + ";", 400, break_on_hyphens=False)
        lines += [f"inline constexpr {declarator} ="] + [line.replace(", ", ",") for line in body] + [""]
    (FOLDER / name).write_text("\n".join(lines + ["}  // namespace ridgekit", ""]))
