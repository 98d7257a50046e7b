import type { Abortable } from '../contracts/abort.js';
import type { Image } from '../contracts/image.js';
import type { Sensor } from '../contracts/sensor.js';

export type BrowserSensor = Required<Pick<Sensor, 'list' | 'open' | 'watch' | 'close'>>;

export interface CaptureOptions extends Abortable {
  /** The id of a reader; by default the sensor chooses. */
  readonly device?: string;
  readonly onTouch?: () => void;
}

/** Opens a reader, takes the picture of one new touch, and closes it. */
export async function capture(sensor: BrowserSensor, { device, signal, onTouch }: CaptureOptions = {}): Promise<Image> {
  const session = await sensor.open({ device, signal });
  try {
    await session.waitForLift({ signal });
    return await session.capture({ signal, onTouch });
  } finally {
    await session.close();
  }
}
