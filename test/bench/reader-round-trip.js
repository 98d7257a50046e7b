// What the reader's slant and the driver's straightening cost in false rejects.
//   node test/bench/reader-round-trip.js <folder of the uareu4000 prints>
import { countFalseRejects } from '../readers/round-trip.js';

const split = (impressions) => ({ enrol: impressions, probe: impressions });
const { pairs, original, captured } = await countFalseRejects(process.argv[2], { split });
const percent = (count) => `${((100 * count) / pairs).toFixed(2)} %`;
console.log(
  `False rejects in ${pairs} pairs: ${percent(original)} of originals, ${percent(captured)} through the driver`,
);
