import { RidgekitError } from '../contracts/errors.js';
import { messageOf } from '../protocols/sensor-errors.js';
import { MODELS } from '../protocols/uareu/models.js';
import type { UareuOptions } from '../protocols/uareu/sensor.js';
import { UareuSensor } from '../protocols/uareu/sensor.js';
import type { UsbBus, UsbDevice } from '../protocols/uareu/usb.js';
import type { BrowserSensor } from './capture.js';
import { connectWebUsb, nameOf } from './web-usb-connection.js';
import type { WebUsb, WebUsbDevice } from './web-usb-types.js';

/** The readers that the user has let this site use, through WebUSB. */
export function createUsbSensor(options: UareuOptions = {}): BrowserSensor {
  return new UareuSensor(webUsbBus(webUsb()), options);
}

/**
 * Shows the browser's chooser, so it must be called upon a click. Gives false if the user chose nothing. The browser
 * remembers the choice.
 */
export async function requestUsbReader(): Promise<boolean> {
  try {
    await webUsb().requestDevice({ filters: MODELS.map(({ vendorId, productId }) => ({ vendorId, productId })) });
    return true;
  } catch (error) {
    if (nameOf(error) === 'NotFoundError') return false;
    throw error instanceof RidgekitError ? error : refused(error);
  }
}

export function webUsbBus(usb: WebUsb): UsbBus {
  const wrappers = new WeakMap<WebUsbDevice, UsbDevice>();
  // The browser makes a new object for a device whose old one was collected, which would look like a replug.
  let attached: WebUsbDevice[] = [];
  const wrap = (device: WebUsbDevice): UsbDevice => {
    const wrapper = wrappers.get(device) ?? {
      vendorId: device.vendorId,
      productId: device.productId,
      serialNumber: () => Promise.resolve(device.serialNumber ?? undefined),
      connect: () => connectWebUsb(device),
    };
    wrappers.set(device, wrapper);
    return wrapper;
  };
  return {
    notFoundRemedy: 'Plug one in, and call requestUsbReader() upon a click so that the user can choose it.',
    async devices() {
      attached = await usb.getDevices().catch((error) => Promise.reject(refused(error)));
      return attached.map(wrap);
    },
    watch(listener) {
      const plugged = ({ device }: { device: WebUsbDevice }) => listener('plugged', wrap(device));
      const unplugged = ({ device }: { device: WebUsbDevice }) => listener('unplugged', wrap(device));
      usb.addEventListener('connect', plugged);
      usb.addEventListener('disconnect', unplugged);
      return () => {
        usb.removeEventListener('connect', plugged);
        usb.removeEventListener('disconnect', unplugged);
      };
    },
  };
}

function webUsb(): WebUsb {
  const { usb } = (globalThis.navigator ?? {}) as { usb?: WebUsb };
  if (usb) return usb;
  throw new RidgekitError(
    'NOT_SUPPORTED',
    'WebUSB is not available. It needs Chrome or Edge, and a page on HTTPS or localhost. Or use the sensor server.',
  );
}

function refused(cause: unknown): RidgekitError {
  const remedy = 'Ask for a reader upon a click, and give a frame the attribute allow="usb".';
  return new RidgekitError('SENSOR_ACCESS_DENIED', `The browser refused WebUSB (${messageOf(cause)}). ${remedy}`, {
    cause,
  });
}
