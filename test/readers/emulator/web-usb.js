import { INTERFACE_CLASSES } from './bus.js';

/** Stands in for `navigator.usb`. Unless `granted`, it lists nothing until `requestDevice` has been called. */
export function emulatedWebUsb(bus, { granted = true } = {}) {
  const usb = new EventTarget();
  const deviceOf = (plug) => (plug.webUsb ??= emulatedDevice(plug));
  const relay = (from, to) =>
    bus.addEventListener(from, ({ plug }) => {
      if (granted) usb.dispatchEvent(Object.assign(new Event(to), { device: deviceOf(plug) }));
    });
  relay('plugged', 'connect');
  relay('unplugged', 'disconnect');
  return Object.assign(usb, {
    getDevices: async () => (granted ? bus.plugs.map(deviceOf) : []),
    async requestDevice({ filters }) {
      const fits = ({ reader }) =>
        filters.some((f) => f.vendorId === reader.vendorId && f.productId === reader.productId);
      const plug = bus.plugs.find(fits);
      if (!plug) throw new DOMException('No device selected.', 'NotFoundError');
      granted = true;
      return deviceOf(plug);
    },
  });
}

function emulatedDevice(plug) {
  const { reader } = plug;
  const gone = () => new DOMException('The device was disconnected.', 'NotFoundError');
  const need = (state) => {
    if (!plug.attached) throw gone();
    if (!state) throw new DOMException('The device is not open or not claimed.', 'InvalidStateError');
  };
  const cancel = (which) => {
    for (const transfer of reader.pending) if (which(transfer)) reader.finish(transfer, { error: 'cancelled' });
  };
  const transfer = async (state, request) => {
    need(state);
    const { error, data, written } = await new Promise((resolve) => reader.post(request, resolve));
    if (error === 'no-device') throw gone();
    if (error === 'cancelled') throw new DOMException('The transfer was cancelled.', 'AbortError');
    return { status: error ?? 'ok', bytesWritten: written, data: data && new DataView(data.slice().buffer) };
  };
  const control = ({ requestType, recipient, request, value, index }, rest) => {
    if (`${requestType} ${recipient} ${request} ${index}` !== 'vendor device 4 0') reader.faults.push('a bad request');
    return transfer(reader.opened, { register: value, ...rest });
  };
  return {
    vendorId: reader.vendorId,
    productId: reader.productId,
    serialNumber: reader.serialNumber ?? null,
    configuration: {
      interfaces: INTERFACE_CLASSES.map((code, interfaceNumber) => ({
        interfaceNumber,
        alternates: [{ interfaceClass: code, interfaceSubclass: code, interfaceProtocol: code }],
      })),
    },
    async open() {
      need(true);
      if (reader.openError) throw new DOMException('Access denied.', reader.openError);
      reader.opened = true;
    },
    async close() {
      cancel(() => true);
      reader.opened = reader.claimed = false;
      need(true);
    },
    async claimInterface(number) {
      need(reader.opened);
      if (reader.claimError || number !== 1) throw new DOMException('Unable to claim interface.', 'NetworkError');
      reader.claimed = true;
    },
    async releaseInterface() {
      need(reader.opened);
      cancel(({ endpoint }) => endpoint);
      reader.claimed = false;
    },
    controlTransferIn: (setup, length) => control(setup, { length }),
    controlTransferOut: (setup, data) => control(setup, { data }),
    transferIn: (number, length) => transfer(reader.claimed, { endpoint: 0x80 | number, length }),
  };
}
