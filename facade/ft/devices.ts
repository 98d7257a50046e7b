// FT_: finding, connecting and monitoring devices.
import type { DeviceEvent, Sdk, SensorDevice } from '../../src/index.js';
import { FT_ERR_NO_DEVICE_CONNECTED } from '../codes.js';
import { FT_DEVICE_PLUGGED, FT_DEVICE_UNPLUGGED } from '../constants.js';
import { callback, invalid, isGiven } from '../core/arguments.js';
import { explain, Failure } from '../core/result.js';
import type { FT_DEVICE_INFO, FT_DEVICE_INFO_EX, FT_HANDLE, FT_PNP_CALLBACK } from '../types.js';
import { type Context, ft } from './context.js';

/** The plug and play monitor in force, as the promise of the function that stops it. */
const monitors = new WeakMap<Sdk, Promise<(() => void) | undefined>>();

/**
 * Reports devices as they are plugged and unplugged, in place of any earlier monitor.
 * @param onChange `null` stops the monitor.
 */
export function FT_setupPlugAndPlayMonitor<Param = undefined>(onChange?: FT_PNP_CALLBACK<Param> | null, param?: Param) {
  return ft.call(async ({ sdk }) => {
    const given = isGiven(onChange) ? callback('The callback', onChange) : undefined;
    const listener = ({ type, device }: DeviceEvent) =>
      notify(() => given?.(type === 'plugged' ? FT_DEVICE_PLUGGED : FT_DEVICE_UNPLUGGED, device.id, param as Param));
    const former = monitors.get(sdk);
    const starting = (async () => {
      (await former?.catch(() => undefined))?.();
      return given && sdk.watchDevices((event) => void listener(event));
    })();
    monitors.set(sdk, starting);
    await starting;
  });
}

/** Gives the number of devices that are attached. */
export function FT_getNumDevices() {
  return ft.call(async ({ sdk }) => ({ count: (await sdk.devices()).length }));
}

/** Gives the ids of the devices that are attached. */
export function FT_getDeviceList() {
  return ft.call(async ({ sdk }) => ({ deviceIds: (await sdk.devices()).map(({ id }) => id) }));
}

/**
 * Connects the context to a device, in place of any other. The connection outlasts an unplug: it works again when the
 * device is back.
 * @param deviceId From `FT_getDeviceList`; `null` means the first.
 */
export function FT_connectDevice(ctx: FT_HANDLE, deviceId?: string | null) {
  return ft.on(ctx, (context, sdk) => {
    if (isGiven(deviceId) && typeof deviceId !== 'string') throw invalid('deviceId', 'a string or null');
    return context.connect(sdk, deviceId ?? undefined);
  });
}

/** Lets go of the context's device. A capture on it ends with `FT_ERR_NO_DEVICE_CONNECTED`. */
export function FT_disconnectDevice(ctx: FT_HANDLE) {
  return ft.on(ctx, (context) => context.disconnect());
}

/** Gives the id, model and image size of the context's device. */
export function FT_getConnectedDeviceInfo(ctx: FT_HANDLE) {
  return ft.on(ctx, async (context, sdk) => ({ info: infoOf(await attachedDevice(context, sdk)) }));
}

/** As `FT_getConnectedDeviceInfo`, with the vendor, serial number and revisions. */
export function FT_getDeviceInfo(ctx: FT_HANDLE) {
  return ft.on(ctx, async (context, sdk): Promise<{ info: FT_DEVICE_INFO_EX }> => {
    const device = await attachedDevice(context, sdk);
    const { vendor = '', model: product, serialNumber: serial = '', hardware = '', firmware = '' } = device;
    return {
      info: { ...infoOf(device), vendor, product, serial, hardwareRevision: hardware, firmwareRevision: firmware },
    };
  });
}

/**
 * Takes touches between captures too. Each image waits for up to 30 seconds, and the next capture uses it first.
 * @param event Called when an image is ready; `null` stops the monitoring.
 */
export function FT_startMonitoringDevice(ctx: FT_HANDLE, event?: (() => unknown) | null) {
  return ft.on(ctx, (context) => {
    const given = isGiven(event) ? callback('event', event) : undefined;
    context.connection.monitor(given && (() => notify(given)));
  });
}

/** Drops the images that wait on the context's device, so that the next capture takes a new touch. */
export function FT_flushFpImages(ctx: FT_HANDLE) {
  return ft.on(ctx, ({ connection }) => connection.held.flush());
}

/** These callbacks belong to no call that could return a code. */
async function notify(tell: () => unknown): Promise<void> {
  try {
    await tell();
  } catch (error) {
    process.emitWarning(`A callback for device events threw: ${explain(error).message}`, 'RidgekitWarning');
  }
}

async function attachedDevice({ connection }: Context, sdk: Sdk): Promise<SensorDevice> {
  const { device } = connection.held;
  if ((await sdk.devices()).some(({ id }) => id === device.id)) return device;
  throw new Failure(FT_ERR_NO_DEVICE_CONNECTED, "The context's device is unplugged. Plug it in again.");
}

function infoOf({ id, model, imageSize }: SensorDevice): FT_DEVICE_INFO {
  const { width = 0, height = 0, dpi = 0 } = imageSize ?? {};
  // A PNG has a byte more in each row, and noise grows a little when it is compressed.
  const imageLen = imageSize ? Math.ceil((width + 1) * height * 1.01) + 128 : 0;
  return { deviceId: id, deviceType: model, imageSize: { width, height }, dpi, imageLen };
}
