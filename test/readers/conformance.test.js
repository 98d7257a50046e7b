import test from 'ava';
import { sensorConformance } from 'ridgekit/plugin';
import { handsOn, rig, TRANSPORTS } from './rig.js';
import { serverRig } from './server-rig.js';

function conforms(name, setUp) {
  for (const { title, run } of sensorConformance(setUp)) test.serial(`${name} ${title}`, (t) => t.notThrowsAsync(run));
}

for (const transport of TRANSPORTS) {
  conforms(`uareu over ${transport}`, async () => {
    const emulated = await rig({ transport });
    return { sensor: emulated.sensor, ...handsOn(emulated) };
  });
}

conforms('remote', async () => {
  const server = await serverRig();
  return { sensor: await server.client(), ...handsOn(server), close: server.close };
});
