import { readFile } from 'node:fs/promises';
import type { Device } from 'usb';
import type { UsbBus, UsbDevice } from '../../src/protocols/uareu/usb.js';
import { ignore } from '../../src/protocols/waiting.js';
import type { Libusb } from './connection.js';
import { attempt, LibusbConnection } from './connection.js';
import { openError } from './errors.js';

/** Serial numbers read from devices, shared by all sensors of the process because they share the handles. */
const serialNumbers = new WeakMap<Device, Promise<string | undefined>>();

export function libusbBus(libusb: Libusb, platform: NodeJS.Platform): UsbBus {
  const wrappers = new WeakMap<Device, UsbDevice>();
  // The package makes a new object for a device whose old one was collected, which would look like a replug.
  let attached: Device[] = [];
  const wrap = (device: Device): UsbDevice => {
    if (!wrappers.has(device)) wrappers.set(device, libusbDevice(libusb, device, platform));
    return wrappers.get(device)!;
  };
  return {
    notFoundRemedy: 'Plug one in, or run "ridgekit doctor". Without a reader, use the sensor "folder" or "simulated".',
    devices() {
      attached = [];
      // Listing fails on some machines that have no bus.
      attempt(() => (attached = libusb.getDeviceList()));
      return Promise.resolve(attached.map(wrap));
    },
    watch(listener) {
      const plugged = (device: Device) => listener('plugged', wrap(device));
      const unplugged = (device: Device) => listener('unplugged', wrap(device));
      attempt(() => libusb.on('attach', plugged));
      attempt(() => libusb.on('detach', unplugged));
      return () => {
        attempt(() => libusb.off('attach', plugged));
        attempt(() => libusb.off('detach', unplugged));
      };
    },
  };
}

/** Stands in where the `usb` package cannot work. */
export function missingBus(notFoundRemedy: string): UsbBus {
  return { notFoundRemedy, devices: () => Promise.resolve([]), watch: () => ignore };
}

function libusbDevice(libusb: Libusb, device: Device, platform: NodeJS.Platform): UsbDevice {
  const port = device.portNumbers?.length ? `${device.busNumber}-${device.portNumbers.join('.')}` : undefined;
  return {
    vendorId: device.deviceDescriptor.idVendor,
    productId: device.deviceDescriptor.idProduct,
    port,
    async serialNumber() {
      // Linux has read it already, so this needs neither permission nor a transfer.
      if (platform === 'linux') return readFile(`/sys/bus/usb/devices/${port}/serial`, 'utf8').catch(() => undefined);
      if (!serialNumbers.has(device)) serialNumbers.set(device, askSerialNumber(device));
      return serialNumbers.get(device);
    },
    async connect() {
      await serialNumbers.get(device);
      try {
        return new LibusbConnection(libusb, device);
      } catch (error) {
        throw openError(error, platform);
      }
    },
  };
}

async function askSerialNumber(device: Device): Promise<string | undefined> {
  try {
    device.open();
    return await new Promise((resolve) => {
      device.getStringDescriptor(device.deviceDescriptor.iSerialNumber, (_error, text) => resolve(text));
    });
  } catch {
    return undefined;
  } finally {
    attempt(() => device.close());
  }
}
