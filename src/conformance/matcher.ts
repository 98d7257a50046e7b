import assert from 'node:assert/strict';
import type { Features } from '../contracts/engine.js';
import type { ConformanceCase } from './case.js';
import {
  assertFeatures,
  casesOf,
  type Checks,
  nonFingers,
  ROOMY,
  touch,
  underEveryBound,
} from './extractor-fixture.js';
import { assertMostMatch, assertNoneMatch, MATCH, scoreOf, touches, upTo } from './matcher-fixture.js';
import type { MatcherFixture } from './matcher-fixture.js';
import { indexing } from './matcher-index.js';

export type { MatcherFixture } from './matcher-fixture.js';

/**
 * The tests that every matcher must pass. `setUp` is called anew for each. Those of an optional method pass if it is
 * absent. Twelve fingers show a scale that is far off, and cannot show that a rate of 1 in 10,000 holds.
 */
export function matcherConformance(setUp: () => MatcherFixture | Promise<MatcherFixture>): ConformanceCase[] {
  return casesOf({ ...comparing, ...enrolling, ...indexing }, setUp, async ({ matcher, extractor }) => {
    try {
      await matcher.close?.();
    } finally {
      await extractor.close?.();
    }
  });
}

const comparing: Checks<MatcherFixture> = {
  async 'reads the format of its extractor, and matches two touches of one finger'(fixture) {
    const { matcher, extractor } = fixture;
    assert.ok(Array.isArray(matcher.formats) && matcher.formats.includes(extractor.format), 'formats must list it');
    const [first, second] = [await touches(fixture, 8, 0), await touches(fixture, 8, 1)];
    const scores = await Promise.all(first.map((reference, at) => scoreOf(matcher, reference, second[at]!)));
    assertMostMatch(scores, 'touches of one finger');
  },

  async 'does not match strangers, and scores them as the scale promises'(fixture) {
    const all = await touches(fixture, 12, 0);
    const pairs = all.flatMap((probe, at) => all.slice(0, at).map((other) => scoreOf(fixture.matcher, other, probe)));
    const scores = await Promise.all(pairs);
    assertNoneMatch(scores, 'a stranger');
    // The scale allows 1 stranger in 100 to reach 20. Of these 66, seven or more do so by chance once in 200,000 runs.
    const high = scores.filter((score) => score >= 20).length;
    assert.ok(high < 7, `${high} of ${scores.length} strangers reached 20, which 1 in 100 may`);
  },

  async 'matches what is no finger with nothing, not even with itself'(fixture) {
    const { matcher, extractor } = fixture;
    const finger = await touch(fixture, 0);
    const seen: Features[] = [];
    for (const [name, image] of nonFingers()) {
      const { features } = await extractor.extract(image, ROOMY);
      seen.push(features);
      // One sample always makes a template, however poor.
      const template = await matcher.fuse([features], ROOMY);
      const pairs = [finger, ...seen].flatMap((other) => [
        scoreOf(matcher, other, features),
        scoreOf(matcher, template, other),
      ]);
      const best = Math.max(...(await Promise.all(pairs)));
      assert.ok(best < MATCH, `${name} scored ${best.toFixed(1)}`);
    }
  },

  async 'gives the same score every time, also when calls overlap, and leaves the features as they were'(fixture) {
    const { matcher } = fixture;
    const all = [await touch(fixture, 0, 1), ...(await touches(fixture, 3, 0))];
    const before = all.map(({ data }) => Uint8Array.from(data));
    const alone: number[] = [];
    for (const reference of all) alone.push(await scoreOf(matcher, reference, all[0]!));
    assert.deepEqual(await Promise.all(all.map((reference) => scoreOf(matcher, reference, all[0]!))), alone);
    await matcher.learn?.(await matcher.fuse(all.slice(0, 2), ROOMY), all[1]!, ROOMY);
    assert.ok(
      all.every(({ data }, at) => Buffer.compare(data, before[at]!) === 0),
      'the features belong to the caller',
    );
  },
};

const enrolling: Checks<MatcherFixture> = {
  async 'fuses one touch or several into a template that matches its finger and no other'(fixture) {
    const { matcher } = fixture;
    const probes = await touches(fixture, 4, 3);
    const [own, others]: [number[], number[]] = [[], []];
    for (const finger of upTo(probes.length)) {
      const samples = await Promise.all(upTo(3).map((impression) => touch(fixture, finger, impression)));
      for (const count of [1, 3]) {
        const template = await matcher.fuse(samples.slice(0, count), ROOMY);
        assertFeatures(template, matcher.formats, ROOMY);
        for (const [at, probe] of probes.entries()) {
          (at === finger ? own : others).push(await scoreOf(matcher, template, probe));
        }
      }
    }
    assertMostMatch(own, 'templates with their own finger');
    assertNoneMatch(others, 'a stranger against a template');
  },

  async 'keeps templates within every size limit, where they still match no stranger'(fixture) {
    const samples = await Promise.all(upTo(3).map((impression) => touch(fixture, 0, impression)));
    const { matcher } = fixture;
    const templates = await underEveryBound(matcher.formats, (limit) => matcher.fuse(samples, limit));
    await assertNoStrangerMatches(fixture, templates, 'a stranger against a small template');
  },

  async 'learn, if present, keeps within every size limit, keeps the finger and lets no stranger in'(fixture) {
    const { matcher } = fixture;
    if (!matcher.learn) return;
    const [first, second] = [await touch(fixture, 0, 0), await touch(fixture, 0, 1)];
    // The SDK learns under the limit that the template was made with.
    const learnt = await underEveryBound(matcher.formats, async (limit) => {
      const template = await matcher.fuse([first], limit);
      const improved = await matcher.learn!(template, second, limit);
      if (improved && limit === ROOMY) assertMostMatch([await scoreOf(matcher, improved, first)], 'the enrolled touch');
      return improved;
    });
    if (learnt.length > 0) await assertNoStrangerMatches(fixture, learnt, 'a stranger against a learnt template');
  },
};

/** The templates are of finger 0. */
async function assertNoStrangerMatches(fixture: MatcherFixture, templates: Features[], what: string): Promise<void> {
  const strangers = await Promise.all([1, 2, 3].map((finger) => touch(fixture, finger)));
  const pairs = templates.flatMap((template) => strangers.map((probe) => scoreOf(fixture.matcher, template, probe)));
  assertNoneMatch(await Promise.all(pairs), what);
}
