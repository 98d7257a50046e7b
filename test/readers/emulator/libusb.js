import { EventEmitter } from 'node:events';
import { INTERFACE_CLASSES } from './bus.js';

const TRANSFER_ERRNO = { cancelled: 3, stall: 4, 'no-device': 5 };
const NO_DEVICE = -4;
const failure = (errno) => Object.assign(new Error(`LIBUSB ${errno}`), { errno });

/** Stands in for `usb` of the `usb` package 2.x, with its traps. */
export function emulatedLibusb(bus) {
  const usb = new EventEmitter();
  const deviceOf = (plug) => (plug.libusb ??= emulatedDevice(plug));
  bus.addEventListener('plugged', ({ plug }) => usb.emit('attach', deviceOf(plug)));
  bus.addEventListener('unplugged', ({ plug }) => usb.emit('detach', deviceOf(plug)));
  return Object.assign(usb, { getDeviceList: () => bus.plugs.map(deviceOf), Transfer });
}

function emulatedDevice(plug) {
  const { reader } = plug;
  const failWith = (errno) => {
    if (!plug.attached || errno) throw failure(plug.attached ? errno : NO_DEVICE);
  };
  const interfaceOf = (code) => ({
    descriptor: { bInterfaceClass: code, bInterfaceSubClass: code, bInterfaceProtocol: code },
    endpoint: (address) => code === 0xff && { transferType: { 0x81: 3, 0x82: 2 }[address] },
    claim() {
      failWith(reader.claimError);
      reader.claimed = true;
    },
    release(callback) {
      reader.claimed = false;
      setImmediate(callback, plug.attached ? undefined : failure(NO_DEVICE));
    },
  });
  return {
    plug,
    active: 0,
    busNumber: 250,
    portNumbers: [plug.port],
    deviceDescriptor: { idVendor: reader.vendorId, idProduct: reader.productId, iSerialNumber: 3 },
    open() {
      failWith(reader.openError);
      reader.opened = true;
      this.interfaces = INTERFACE_CLASSES.map(interfaceOf);
    },
    close() {
      if (this.active > 0) throw new Error("Can't close device with a pending request");
      reader.opened = false;
    },
    getStringDescriptor: (_index, callback) => setImmediate(callback, undefined, reader.serialNumber),
  };
}

class Transfer {
  constructor(device, endpoint, _type, _timeout, callback) {
    Object.assign(this, { device, endpoint, callback });
  }

  submit(buffer) {
    const { device, endpoint } = this;
    const { reader, attached } = device.plug;
    if (!attached) throw failure(NO_DEVICE);
    if (!reader.opened) throw new Error('Device is not open');
    const payload = endpoint ? buffer : buffer.subarray(8);
    const request = endpoint ? { endpoint } : { register: buffer.readUInt16LE(2) };
    if (!endpoint && !/^[c4]004....0000$/.test(buffer.toString('hex', 0, 6))) reader.faults.push('a bad request');
    if (!endpoint && buffer[0] === 0x40) request.data = payload;
    device.active++;
    this.posted = reader.post({ ...request, length: payload.length }, ({ error, data = [], written }) => {
      device.active--;
      payload.set(data);
      this.callback(error && failure(TRANSFER_ERRNO[error]), buffer, written ?? data.length);
    });
  }

  cancel() {
    const { reader, attached } = this.device.plug;
    if (!attached) throw failure(NO_DEVICE);
    reader.finish(this.posted, { error: 'cancelled' });
  }
}
