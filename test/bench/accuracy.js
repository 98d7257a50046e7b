// Error rates on all public sets, at the default size and at the Gold SDK's two.
import { equalErrorRate, errorsAt, tradeOff, trialsOf } from '../../dist/src/evaluation/error-rates.js';
import { evaluate } from '../../dist/src/evaluation/evaluate.js';
import { groupBy, newSdk, percent, publicPrints, withSamples } from './support.js';

const pooled = (all) =>
  trialsOf(
    all.flatMap(({ genuine }) => [...genuine]),
    all.flatMap(({ strangers }) => [...strangers]),
  );

const sdk = await newSdk();
const images = await publicPrints();
const table = {};
for (const maxBytes of [8192, 1200, 300]) {
  const note = (row, value) => ((table[row] ??= {})[`${maxBytes} bytes`] = value);
  const prints = await withSamples(sdk, images, { maxBytes });
  const results = [];
  for (const set of groupBy(prints, 'set')) {
    results.push(await evaluate(sdk, set, { maxBytes }));
    note(`EER %, ${set[0].set}`, percent(equalErrorRate(results.at(-1).pairs)));
  }
  const [pairs, enrolled] = [
    pooled(results.map(({ pairs }) => pairs)),
    pooled(results.flatMap(({ enrolled }) => enrolled ?? [])),
  ];
  note(
    'mean EER %',
    percent(
      results.reduce((sum, result) => sum + equalErrorRate(result.pairs), 0),
      results.length,
    ),
  );
  note(
    'rejects % at 1 in 10,000',
    percent(tradeOff(pairs).find(({ falseAccepts }) => falseAccepts <= 1e-4).falseRejects),
  );
  note('enrolled: rejects % at the default level', percent(errorsAt(enrolled, 40).falseRejects));
  note('enrolled: accepts % at the default level', percent(errorsAt(enrolled, 40).falseAccepts));
  note(
    'refused enrolments',
    results.reduce((sum, result) => sum + result.refusedEnrolments, 0),
  );
  note('prints with a problem %', percent(prints.filter(({ quality }) => quality.problem).length, prints.length));
}
await sdk.close();
console.table(table);
