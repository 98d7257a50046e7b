import test from 'ava';
import { sensorConformance } from '../../dist/src/conformance/sensor.js';
import { folderFixture, simulatedFixture } from './fixtures.js';

for (const [name, setUp] of Object.entries({ simulated: simulatedFixture, folder: folderFixture })) {
  for (const { title, run } of sensorConformance(setUp)) test(`${name} ${title}`, (t) => t.notThrowsAsync(run));
}

/** The simulated sensor, with some methods of its sessions replaced. */
const brokenSessions = (spoil) => () => {
  const fixture = simulatedFixture();
  const open = fixture.sensor.open.bind(fixture.sensor);
  fixture.sensor.open = async (options) => {
    const session = await open(options);
    const sound = {
      device: session.device,
      capture: (options) => session.capture(options),
      waitForLift: (options) => session.waitForLift(options),
      close: () => session.close(),
    };
    return { ...sound, ...spoil(sound) };
  };
  return fixture;
};

const faults = [
  ['ignores the signal', /cancelled or times out/, /unsettled/, (s) => ({ capture: () => s.capture() })],
  ['reports no touch', /reports the touch/, /0 !== 1/, (s) => ({ capture: () => s.capture() })],
  ['never waits for a lift', /earlier session/, /keep waiting/, () => ({ waitForLift: async () => {} })],
  ['keeps the device', /by its id/, /in use/, () => ({ close: async () => {} })],
  [
    'gives the wrong picture',
    /gives its picture/,
    /another touch/,
    (s) => ({ capture: (o) => s.capture(o).then((image) => ({ ...image, pixels: image.pixels.reverse() })) }),
  ],
  [
    'throws errors with no code',
    /unplug/,
    /SENSOR_REMOVED/,
    (s) => ({ capture: (o) => s.capture(o).catch(() => Promise.reject(new Error('gone'))) }),
  ],
];

for (const [fault, title, message, spoil] of faults) {
  test(`the suite fails a sensor that ${fault}`, async (t) => {
    const cases = sensorConformance(brokenSessions(spoil), fault === 'ignores the signal' ? { timeout: 200 } : {});
    await t.throwsAsync(cases.find((each) => title.test(each.title)).run, { message });
  });
}
