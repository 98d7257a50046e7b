import test from 'ava';
import { clock } from '../../dist/samples/attendance/clock.js';
import { FailureLimit } from '../../dist/samples/attendance/limits.js';
import { FileLog } from '../../dist/samples/attendance/log/file-log.js';
import { toCsv } from '../../dist/samples/attendance/log/rows.js';
import { readOptions } from '../../dist/samples/attendance/options.js';
import { workFolder } from '../support/cli.js';

test('touches alternate, but for a double one and a forgotten one', async (t) => {
  const log = await FileLog.open((await workFolder(t)).path('log'));
  const at = async (seconds, id = 1) => {
    const { entry, repeated } = await clock(log, { id, name: 'Ann' }, 60, () => 1e12 + seconds * 1000);
    return repeated ? 'repeated' : entry.direction;
  };
  t.deepEqual(await Promise.all([at(0), at(0), at(0, 2)]), ['in', 'repeated', 'in']);
  t.deepEqual([await at(59), await at(60), await at(200)], ['repeated', 'out', 'in']);
  t.is(await at(24 * 3600), 'in', 'a day later');
  t.is(await at(23 * 3600), 'out', 'the clock was set back');
  await log.close();
});

test('time forgives failures one by one', async (t) => {
  let now = 0;
  const limit = new FailureLimit(2, 60, () => now);
  const failAt = (seconds) => ((now = seconds), limit.attempt(() => ({ match: false })));
  await failAt(0);
  await failAt(30);
  t.like(await t.throwsAsync(failAt(50)), { retryAfter: 10 });
  await failAt(60);
  t.like(await t.throwsAsync(failAt(61)), { retryAfter: 29 });
});

test('a name stays text in the CSV', (t) => {
  const cellOf = (name) => toCsv([{ name }]).split('\r\n')[1].replace(/,+$/, '');
  for (const name of ['=1+1', '+1', '-1', '@SUM(A1)', '\u200b=1', '＝1']) t.is(cellOf(name), `"'${name}"`);
  t.is(cellOf('<b>Zoë</b>, "Z"'), '"<b>Zoë</b>, ""Z"""');
  t.true(toCsv([]).startsWith('\uFEFFName,'));
});

test('bad options are named', (t) => {
  for (const args of ['--port x', '--port 70000', '--origin http://clock.example', '--min-gap 1.5', '--simulate']) {
    t.throws(() => readOptions(args.split(' ')), { message: new RegExp(args.split(' ')[0]) });
  }
});
