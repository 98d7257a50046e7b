import type { SensorDevice } from '../../contracts/sensor.js';
import type { CliCommand } from '../context.js';
import { withSensorChoice } from '../options.js';

export const devices: CliCommand<object> = {
  declare: (parent) => withSensorChoice(parent.command('devices').description('list the attached fingerprint readers')),

  async run(_, context) {
    const sdk = await context.sdkWithoutKey();
    const devices = await sdk.devices({ signal: context.signal });
    return { data: { devices }, lines: devices.length > 0 ? devices.map(describe) : ['No device is attached.'] };
  },
};

function describe({ id, vendor, model, serialNumber, unsupported }: SensorDevice): string {
  const details = [serialNumber && `serial number ${serialNumber}`, unsupported && `unsupported: ${unsupported}`];
  return [id, vendor ? `${vendor} ${model}` : model, ...details].filter(Boolean).join('  ');
}
