// Each way of ending is tried at every transfer of a run that has all kinds of them.
import test from 'ava';
import { encodeFrame, NEW_KEY, patternView, SCRAMBLED } from './emulator/frames.js';
import { assertReleased, rig, samePixels, TRANSPORTS } from './rig.js';

const frame = encodeFrame(patternView(), { bands: [SCRAMBLED, SCRAMBLED | NEW_KEY].map((flags) => [flags, 3]) });
const TROUBLESOME = { vendorId: 0x045e, productId: 0x00ca, status: 0x84, stuckReads: 1 };

async function run({ reader, sensor }, signal) {
  const session = await sensor.open({ signal });
  try {
    reader.touch(new Uint8Array(), frame);
    const image = await session.capture({ signal });
    reader.lift();
    await session.waitForLift({ signal });
    return image;
  } finally {
    await session.close();
  }
}

const ENDINGS = {
  'a cancel': { code: 'CANCELLED', end: ({ controller }) => controller.abort() },
  'closing the sensor': { code: 'CLOSED', end: ({ sensor }) => void sensor.close(), final: true },
  'an unplug': { code: 'SENSOR_REMOVED', end: ({ bus, reader }) => bus.unplug(reader) },
  'an unplug reported as a stall': { code: 'SENSOR_REMOVED', end: ({ bus, reader }) => bus.unplug(reader, 'stall') },
  'a stall': { code: 'SENSOR_PROTOCOL', end: ({ transfer }) => (transfer.outcome = { error: 'stall' }), rough: true },
};

for (const transport of TRANSPORTS) {
  const setUp = () => rig({ transport, traits: TROUBLESOME, options: { raw: true } });

  for (const [ending, { code, end, final, rough }] of Object.entries(ENDINGS)) {
    test(`over ${transport}, ${ending} at any transfer settles, leaks nothing and leaves a working reader`, async (t) => {
      const undisturbed = await setUp();
      const expected = await run(undisturbed);
      const { log } = undisturbed.reader;
      t.true(log.length > 20);

      for (const [index, name] of log.entries()) {
        const where = `at transfer ${index} (${name})`;
        const emulated = await setUp();
        const { reader, bus } = emulated;
        const controller = new AbortController();
        let seen = 0;
        reader.onTransfer = (transfer) => seen++ === index && end({ ...emulated, controller, transfer });

        const outcome = await run(emulated, controller.signal).then(
          () => 'finished',
          (error) => error.code,
        );
        // Once the lift has been seen, only the last event read and the shut-down are left.
        t.true(outcome === code || (outcome === 'finished' && index >= log.length - 2), `${outcome} ${where}`);
        // A failed transfer may leave no way but to change the mode under a pending frame.
        if (rough) reader.faults = [];
        assertReleased(t, reader, where);
        if (final) continue;

        if (bus.plugs.length === 0) bus.plug(reader);
        t.true(samePixels((await run(emulated)).pixels, expected.pixels), where);
        assertReleased(t, reader, where);
      }
    });
  }
}

test('an open right after an aborted one does not find the reader busy', async (t) => {
  const { reader, sensor } = await rig();
  const controller = new AbortController();
  const retry = new Promise((resolve) => controller.signal.addEventListener('abort', () => resolve(sensor.open())));
  reader.onTransfer = ({ name }) => name === 'write 7 81' && controller.abort();
  await t.throwsAsync(sensor.open({ signal: controller.signal }), { code: 'CANCELLED' });
  await (await retry).close();
  assertReleased(t, reader);
});
