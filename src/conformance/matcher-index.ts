import assert from 'node:assert/strict';
import type { FeatureIndex, Features, Matcher } from '../contracts/engine.js';
import { type Checks, ROOMY, touch } from './extractor-fixture.js';
import { MATCH, type MatcherFixture, scoreOf, touches } from './matcher-fixture.js';

type Slots = Map<number, Features>;

const SLOTS = [2 ** 32 - 1, 0, 2 ** 24 + 1, 3, 2 ** 31, 7];
/** Score points, for an index that keeps its scores in single precision. */
const ROUNDING = 0.001;

export const indexing: Checks<MatcherFixture> = {
  async 'an index, if present, gives what compare gives, best first, within minScore and limit'(fixture) {
    await withIndex(fixture, async (index, slots) => {
      for (const finger of [0, 3, 11]) {
        const probe = await touch(fixture, finger, 3);
        for (const limit of [1, 2, 100]) await assertSearch(fixture.matcher, index, slots, probe, limit);
      }
    });
  },

  async 'an index, if present, forgets what is removed, and shares nothing with another'(fixture) {
    const { matcher } = fixture;
    await withIndex(fixture, async (index, slots) => {
      const probe = await touch(fixture, 0, 3);
      const other = await matcher.createIndex!();
      try {
        await assertSearch(matcher, other, new Map(), probe);
      } finally {
        await other.close();
      }
      await assertSearch(matcher, index, slots, probe);
      for (const slot of SLOTS.slice(0, 3)) {
        await index.remove(slot);
        slots.delete(slot);
        await assertSearch(matcher, index, slots, probe);
      }
      for (const finger of [1, 2, 3]) await assertSearch(matcher, index, slots, await touch(fixture, finger, 3));
    });
  },
};

/** Finger 0 has the first three slots, so that a search has something to rank. */
async function withIndex(fixture: MatcherFixture, check: (index: FeatureIndex, slots: Slots) => Promise<void>) {
  const { matcher } = fixture;
  if (!matcher.createIndex) return;
  const samples = [await touch(fixture, 0, 1), await touch(fixture, 0, 2), ...(await touches(fixture, 4, 0))];
  const slots: Slots = new Map();
  for (const [at, sample] of samples.entries()) slots.set(SLOTS[at]!, await matcher.fuse([sample], ROOMY));
  const index = await matcher.createIndex();
  try {
    await Promise.all(Array.from(slots, ([slot, template]) => index.add(slot, template)));
    await check(index, slots);
  } finally {
    await index.close();
  }
}

async function assertSearch(matcher: Matcher, index: FeatureIndex, slots: Slots, probe: Features, limit = 100) {
  const scores = new Map<number, number>();
  for (const [slot, template] of slots) scores.set(slot, await scoreOf(matcher, template, probe));
  const expected = [...scores.values()].filter((score) => score >= MATCH).sort((a, b) => b - a);
  const hits = await index.search(probe, { minScore: MATCH, limit });
  assert.equal(hits.length, Math.min(expected.length, limit), 'the index must find as many as compare does');
  assert.equal(new Set(hits.map(({ slot }) => slot)).size, hits.length, 'a slot must be given once');
  for (const [rank, { slot, score }] of hits.entries()) {
    const compared = scores.get(slot) ?? assert.fail(`slot ${slot} is not in the index`);
    assert.ok(Math.abs(score - compared) <= ROUNDING, `the index gave ${score}, and compare ${compared}`);
    assert.ok(Math.abs(score - expected[rank]!) <= ROUNDING, 'the best must come first');
  }
}
