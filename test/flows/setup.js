import { createSimulator } from '../../dist/plugins/sensor-simulated/testing.js';
import { toyPrint } from '../support/toy-engine.js';
import { toySdk } from '../support/toy-sdk.js';

export const ALICE = toyPrint(1);
export const BOB = toyPrint(101);
export const SMUDGE = toyPrint(1, 2);

/** An SDK on the toy engine and a simulator, with a listener that notes the events. */
export async function setUp(t, { devices, config } = {}) {
  const simulator = createSimulator({ devices });
  const { sdk, template } = await toySdk(t, { sensor: simulator.plugin, ...config });
  const events = [];
  return {
    sdk,
    template,
    simulator,
    events,
    onEvent: (event) => void events.push(event),
    types: () => events.map(({ type }) => type).join(' '),
    touch: (...images) => images.forEach((image) => simulator.touch(image)),
  };
}

/** A listener, and a promise of the first event of a type that it hears. */
export function expectEvent(type) {
  let onEvent;
  const heard = new Promise((resolve) => (onEvent = (event) => event.type === type && resolve(event)));
  return { onEvent, heard };
}
