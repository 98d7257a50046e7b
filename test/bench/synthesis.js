// The cost of synthetic prints, and how many minutiae they have: node test/bench/synthesis.js
import { syntheticPrint } from '../../dist/plugins/sensor-simulated/testing.js';
import { minutiaeInView } from '../sensors/minutiae-truth.js';

const COUNT = 1000;

function cpuMilliseconds(draw) {
  const start = process.cpuUsage();
  for (let i = 0; i < COUNT; i++) draw(i);
  const { user, system } = process.cpuUsage(start);
  return Number(((user + system) / 1000 / COUNT).toFixed(1));
}

const newFingerMs = cpuMilliseconds((seed) => syntheticPrint(seed));
const furtherImpressionMs = cpuMilliseconds((impression) => syntheticPrint(0, { impression }));
const counts = Array.from({ length: COUNT }, (_, seed) => minutiaeInView(seed).length).sort((a, b) => a - b);
const [least, p5, median, p95, most] = [0, 0.05, 0.5, 0.95, 1].map((share) => counts[Math.round(share * (COUNT - 1))]);
console.log({ newFingerMs, furtherImpressionMs, minutiae: { least, p5, median, p95, most } });
