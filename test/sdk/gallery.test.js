import test from 'ava';
import { altered, toyMatcher } from '../support/toy-engine.js';
import { toySdk } from '../support/toy-sdk.js';

/** A matcher with an index, whose searches see the templates of their start and end only when `gate` does. */
function indexed(state = {}) {
  const templates = new Map();
  const createIndex = (compare) => ({
    add: async (slot, template) => void templates.set(slot, template),
    remove: async (slot) => void templates.delete(slot),
    close: () => void (state.closed = true),
    async search(probe, { minScore, limit }) {
      const hits = await Promise.all(
        [...templates].map(async ([slot, one]) => ({ slot, score: await compare(one, probe) })),
      );
      await state.gate;
      return hits
        .filter(({ score }) => score >= minScore)
        .sort((a, b) => b.score - a.score)
        .slice(0, limit);
    },
  });
  return altered(toyMatcher, ({ compare }) => ({ compare: () => NaN, createIndex: () => createIndex(compare) }));
}

async function galleryOf(t, matcher, firsts) {
  const toy = await toySdk(t, { matcher });
  const gallery = await toy.sdk.createGallery();
  for (const [id, first] of Object.entries(firsts)) await gallery.add(id, await toy.template(first));
  return { ...toy, gallery };
}

function holdSearches(state) {
  let release;
  state.gate = new Promise((resolve) => (release = resolve));
  return release;
}

for (const [way, matcher] of Object.entries({ 'with an index': indexed, 'without an index': () => toyMatcher })) {
  test(`${way}: matches come best first, up to the limit`, async (t) => {
    const { gallery, sample } = await galleryOf(t, matcher(), { near: 3, stranger: 100, same: 1 });
    const same = { id: 'same', score: 100 };
    t.deepEqual(await gallery.identify(await sample(1)), [same, { id: 'near', score: 80 }]);
    t.deepEqual(await gallery.identify(await sample(1), { limit: 1 }), [same]);
    t.deepEqual(await gallery.identify(await sample(200)), []);
  });

  test(`${way}: the threshold rises by 10 with ten times the templates`, async (t) => {
    const { gallery, sample, template } = await galleryOf(t, matcher(), { ann: 1 });
    const finds = async (first) => (await gallery.identify(await sample(first))).length === 1;
    t.true(await finds(7));
    for (let id = 1; id < 10; id++) await gallery.add(`other ${id}`, await template(100));
    t.deepEqual([await finds(7), await finds(6)], [false, true]);
    await gallery.add('one more', await template(100));
    t.false(await finds(6));
  });

  test(`${way}: add, replace and remove`, async (t) => {
    const { gallery, sample, template } = await galleryOf(t, matcher(), { ann: 1 });
    await t.throwsAsync(gallery.add('ann', await template(100)), { code: 'INVALID_ARGUMENT' });
    await t.throwsAsync(gallery.add(7, await template(100)), { code: 'INVALID_ARGUMENT' });
    await t.throwsAsync(gallery.replace('ann', new Uint8Array(99)), { code: 'FEATURES_DAMAGED' });
    t.is((await gallery.identify(await sample(1))).length, 1);
    t.true(await gallery.replace('ann', await template(50)));
    t.deepEqual(await gallery.identify(await sample(1)), []);
    t.deepEqual(await gallery.identify(await sample(50)), [{ id: 'ann', score: 100 }]);
    t.deepEqual([gallery.size, await gallery.remove('ann'), await gallery.remove('ann')], [1, true, false]);
    t.false(await gallery.replace('ann', await template(50)));
    t.deepEqual([gallery.size, await gallery.identify(await sample(50))], [0, []]);
  });

  test(`${way}: changes to one id take effect in the order of the calls`, async (t) => {
    const { gallery, sample, template } = await galleryOf(t, matcher(), {});
    const [a, b, c] = [await template(1), await template(50), await template(100)];
    await Promise.all([gallery.add('x', a), gallery.remove('x'), gallery.add('x', b), gallery.replace('x', c)]);
    const found = async (first) => (await gallery.identify(await sample(first))).length;
    t.deepEqual([gallery.size, await found(1), await found(50), await found(100)], [1, 0, 0, 1]);
  });
}

test('an id removed during a search is not returned, and the next best takes its place', async (t) => {
  const state = {};
  const { gallery, sample } = await galleryOf(t, indexed(state), { gone: 1, next: 2 });
  const release = holdSearches(state);
  const search = gallery.identify(await sample(1), { limit: 1 });
  await gallery.remove('gone');
  release();
  t.deepEqual(await search, [{ id: 'next', score: 90 }]);
});

test('searches that overlap a replacement find the id, once', async (t) => {
  const state = {};
  const { gallery, sample, template } = await galleryOf(t, indexed(state), { ann: 1 });
  const [probe, release] = [await sample(1), holdSearches(state)];
  const before = gallery.identify(probe);
  const replacing = gallery.replace('ann', await template(2));
  await new Promise(setImmediate);
  const during = gallery.identify(probe);
  release();
  await replacing;
  for (const found of [await before, await during])
    t.deepEqual(
      found.map(({ id }) => id),
      ['ann'],
    );
});

test('a search can be cancelled', async (t) => {
  const state = {};
  const { gallery, sample } = await galleryOf(t, indexed(state), { ann: 1 });
  const [release, stop] = [holdSearches(state), new AbortController()];
  const search = gallery.identify(await sample(1), { signal: stop.signal });
  stop.abort();
  await t.throwsAsync(search, { code: 'CANCELLED' });
  release();
});

test('closing the gallery or the SDK frees the index', async (t) => {
  for (const owner of ['gallery', 'sdk']) {
    const state = {};
    const made = await galleryOf(t, indexed(state), { ann: 1 });
    const probe = await made.sample(1);
    await made[owner].close();
    t.true(state.closed);
    await t.throwsAsync(made.gallery.identify(probe), { code: 'CLOSED' });
    await t.throwsAsync(made.gallery.remove('ann'), { code: 'CLOSED' });
  }
});
