import { COLUMNS, Finger, ROWS, STEP } from '../../dist/plugins/sensor-simulated/synthesis/finger.js';
import { TURN } from '../../dist/plugins/sensor-simulated/synthesis/waves.js';

/** The cells of a finger's grid, within an average touch, round which the ridge phase winds. */
export function minutiaeInView(seed) {
  const { waves } = new Finger(seed);
  const found = [];
  for (let row = 0; row < ROWS - 1; row++) {
    for (let column = 0; column < COLUMNS - 1; column++) {
      const x = (column + 1 - COLUMNS / 2) * STEP;
      const y = (row + 1 - ROWS / 2) * STEP;
      if (Math.hypot(x / 148, y / 180) < 1 && winds(waves, row * COLUMNS + column)) found.push({ x, y });
    }
  }
  return found;
}

function winds(waves, node) {
  const corners = [
    [node, 1, 1],
    [node + 1, -1, 1],
    [node + 1 + COLUMNS, -1, -1],
    [node + COLUMNS, 1, -1],
  ];
  const phasesAtMiddle = corners.map(([corner, right, down]) => {
    const [phase, across, along] = waves.subarray(3 * corner);
    const sign = Math.sign(across * waves[3 * node + 1] + along * waves[3 * node + 2]);
    return (sign * (phase + ((across * right + along * down) * STEP) / 2)) / TURN;
  });
  const steps = phasesAtMiddle.map((phase, i) => phasesAtMiddle[(i + 1) % 4] - phase);
  return steps.reduce((sum, step) => sum + Math.round(step), 0) !== 0;
}
