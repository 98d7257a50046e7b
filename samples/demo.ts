// Enrols three people on a simulated sensor, then verifies and identifies. Run it with "npm start".
import { randomBytes } from 'node:crypto';
import { createSdk, type FlowEvent } from 'ridgekit';
import { createSimulator } from 'ridgekit/testing';

// A real program keeps one key for good ("ridgekit init" makes it), and leaves the sensor to the config file.
const simulator = createSimulator();
const sdk = await createSdk({ key: randomBytes(32).toString('hex'), sensor: simulator.plugin });

/** Plays a person who touches the sensor whenever it waits. In a hurry, their first touch is too light. */
function person(name: string, { hurried = false } = {}) {
  const onEvent = (event: FlowEvent) => {
    if (event.type === 'poor') console.log(`  ${name} is asked to touch again: "${event.advice}"`);
    if (event.type !== 'waiting') return;
    simulator.touch(name, hurried ? { flaw: 'light' } : {});
    hurried = false;
  };
  return { onEvent, timeout: 60_000 };
}

function report(sentence: string, asExpected: boolean): void {
  console.log(`  ${sentence}`);
  if (!asExpected) process.exitCode = 1;
}

const gallery = await sdk.createGallery();

async function enrol(name: string, options?: { hurried: boolean }): Promise<Uint8Array> {
  const { template, samples } = await sdk.enrollFinger(person(name, options));
  await gallery.add(name, template);
  console.log(
    `  ${name} is enrolled from ${samples.length} touches, in a sealed template of ${template.length} bytes.`,
  );
  return template;
}

console.log('Enrolling three people on a simulated sensor');
const alice = await enrol('Alice');
await enrol('Bob', { hurried: true });
await enrol('Carol');

console.log("\nVerifying against Alice's template (1 stranger in 10,000 reaches the 40 points that it takes)");
for (const name of ['Alice', 'A stranger']) {
  const { match, score } = await sdk.verifyFinger(alice, person(name));
  report(
    `${name} is ${match ? 'accepted' : 'rejected'}, with ${Math.floor(score)} points.`,
    match === (name === 'Alice'),
  );
}

console.log('\nIdentifying someone who gives no name');
const [best] = await sdk.identifyFinger(gallery, person('Carol'));
report(
  best ? `Identified as ${best.id}, with ${Math.floor(best.score)} points.` : 'Nobody is found.',
  best?.id === 'Carol',
);

await sdk.close();
