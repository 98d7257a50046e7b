import test from 'ava';
import { altered, toyExtractor, toyMatcher, toyPrint } from '../support/toy-engine.js';
import { toySdk } from '../support/toy-sdk.js';

test('a match gives the same finger key each time, and a non-match none', async (t) => {
  const { sdk, sample } = await toySdk(t);
  const { template, key } = await sdk.createTemplateWithKey([await sample(1)]);
  t.is(key.length, 16);
  t.deepEqual(await sdk.verify(template, await sample(2)), { match: true, score: 90, key });
  t.deepEqual(await sdk.verify(template, await sample(7)), { match: true, score: 40, key });
  t.deepEqual(await sdk.verify(template, await sample(8)), { match: false, score: 30 });
});

test('enrolling the same sample again gives another finger key', async (t) => {
  const { sdk, sample } = await toySdk(t);
  const touch = await sample(1);
  t.notDeepEqual((await sdk.createTemplateWithKey(touch)).key, (await sdk.createTemplateWithKey(touch)).key);
});

test('the level moves the threshold, and is never laxer than 1 in 100', async (t) => {
  const { sdk, sample, template } = await toySdk(t);
  const [stored, probe] = [await template(1), await sample(8)];
  t.true((await sdk.verify(stored, probe, { falseAcceptRate: 0.001 })).match);
  t.false((await sdk.verify(stored, probe, { falseAcceptRate: 0.0009 })).match);
  for (const falseAcceptRate of [0, -1, 0.011, 1, NaN, Infinity, '0.001', null]) {
    await t.throwsAsync(sdk.verify(stored, probe, { falseAcceptRate }), { code: 'INVALID_ARGUMENT' });
  }
});

test('a template leaves out the sample of another finger', async (t) => {
  const { sdk, sample } = await toySdk(t);
  const template = await sdk.createTemplate([await sample(100), await sample(1), await sample(2), await sample(3)]);
  t.is((await sdk.verify(template, await sample(1, 12))).score, 120);
  t.is((await sdk.verify(template, await sample(100))).score, 0);
});

test('partial touches may link through a third', async (t) => {
  const { sdk, sample } = await toySdk(t);
  const template = await sdk.createTemplate([await sample(1), await sample(11), await sample(6)]);
  t.is((await sdk.verify(template, await sample(1, 20))).score, 200);
});

test('samples without a majority are refused', async (t) => {
  const { sdk, sample } = await toySdk(t);
  for (const firsts of [
    [1, 100],
    [1, 1, 100, 100],
    [1, 1, 50, 100],
  ]) {
    const samples = await Promise.all(firsts.map((first) => sample(first)));
    await t.throwsAsync(sdk.createTemplate(samples), { code: 'SAMPLES_DISAGREE' });
  }
});

test('a link that would pass for one pair does not join two groups', async (t) => {
  const { sdk, sample } = await toySdk(t);
  const [one, other] = [await sample(1), await sample(7)];
  await t.notThrowsAsync(sdk.createTemplate([one, other]));
  await t.throwsAsync(sdk.createTemplate([one, one, other, other]), { code: 'SAMPLES_DISAGREE' });
});

test('the level governs enrolment too', async (t) => {
  const { sdk, sample } = await toySdk(t);
  const samples = [await sample(1), await sample(6)];
  await t.notThrowsAsync(sdk.createTemplate(samples));
  await t.throwsAsync(sdk.createTemplate(samples, { falseAcceptRate: 1e-6 }), { code: 'SAMPLES_DISAGREE' });
});

test('a single sample makes a template, however poor', async (t) => {
  const { sdk } = await toySdk(t);
  const { sample, quality } = await sdk.extract(toyPrint(1, 0));
  t.is(quality.problem, 'too-small');
  t.false((await sdk.verify(await sdk.createTemplate([sample]), sample)).match);
});

test('a sample can be limited to enrolment or to verification', async (t) => {
  const { sdk, sample } = await toySdk(t);
  const forEnrolment = await sample(1, 10, { purpose: 'enrolment' });
  const forVerification = await sample(1, 10, { purpose: 'verification' });
  const template = await sdk.createTemplate(forEnrolment);
  t.true((await sdk.verify(template, forVerification)).match);
  t.is((await sdk.compare(forEnrolment, forEnrolment)).score, 100);
  await t.throwsAsync(sdk.verify(template, forEnrolment), { code: 'WRONG_KIND' });
  await t.throwsAsync((await sdk.createGallery()).identify(forEnrolment), { code: 'WRONG_KIND' });
  await t.throwsAsync(sdk.createTemplate(forVerification), { code: 'WRONG_KIND' });
  await t.throwsAsync(sample(1, 10, { purpose: 'both' }), { code: 'INVALID_ARGUMENT' });
});

test('learning keeps the finger key and the size bound', async (t) => {
  const { sdk, sample, template } = await toySdk(t);
  const stored = await template(1, 10, { learning: true, maxBytes: 85 });
  const { key, updatedTemplate } = await sdk.verify(stored, await sample(1, 12), { learn: true });
  t.deepEqual(await sdk.verify(updatedTemplate, await sample(9, 4)), { match: true, score: 40, key });
  const again = await sdk.verify(updatedTemplate, await sample(1, 100), { learn: true });
  t.is(again.updatedTemplate.length, 85);
  t.deepEqual(await sdk.verify(again.updatedTemplate, await sample(1, 100), { learn: true }), {
    match: true,
    score: 140,
    key,
  });
});

test('learning needs both switches and 20 points above the level, and above the default level', async (t) => {
  const { sdk, sample, template } = await toySdk(t);
  const learner = await template(1, 10, { learning: true });
  const learns = async (stored, first, options) =>
    'updatedTemplate' in (await sdk.verify(stored, await sample(first), options));
  t.true(await learns(learner, 5, { learn: true }));
  t.false(await learns(learner, 6, { learn: true }));
  t.false(await learns(learner, 5, {}));
  t.false(await learns(await template(1), 5, { learn: true }));
  t.false(await learns(learner, 5, { learn: true, falseAcceptRate: 1e-5 }));
  t.false(await learns(learner, 6, { learn: true, falseAcceptRate: 0.01 }));
});

test('maxBytes bounds the sealed size, of which sealing takes 71 bytes', async (t) => {
  const { sample, template } = await toySdk(t);
  t.is((await template(1, 10)).length, 81);
  t.is((await template(1, 250, { maxBytes: 300 })).length, 300);
  t.is((await sample(1, 250, { maxBytes: 300 })).length, 300);
  t.is((await template(1, 10, { maxBytes: 1e9 })).length, 81);
  await t.throwsAsync(template(1, 10, { maxBytes: 71 }), { code: 'SIZE_TOO_SMALL' });
  await t.throwsAsync(template(1, 10, { maxBytes: 72 }), { code: 'SIZE_TOO_SMALL', message: /72.*71.*needs 4/ });
  await t.throwsAsync(template(1, 10, { maxBytes: 300.5 }), { code: 'INVALID_ARGUMENT' });
});

test('features of a format that the matcher does not know never reach it', async (t) => {
  const matcher = altered(toyMatcher, () => ({ formats: ['other'], compare: t.fail, fuse: t.fail }));
  const [{ template }, { sdk, sample }] = [await toySdk(t), await toySdk(t, { matcher })];
  const refusal = { code: 'UNKNOWN_FEATURE_FORMAT', message: /"toy".*other/ };
  await t.throwsAsync(sdk.verify(await template(1), await sample(1)), refusal);
  await t.throwsAsync(sdk.createTemplate(await sample(1)), refusal);
  await t.throwsAsync((await sdk.createGallery()).add('a', await template(1)), refusal);
});

test('a faulty matcher gives an error and never a match', async (t) => {
  const faults = [NaN, Infinity, -1, '99', undefined].map((score) => async () => score);
  for (const compare of [...faults, () => Promise.reject(new TypeError('broken'))]) {
    const { sdk, sample, template } = await toySdk(t, { matcher: altered(toyMatcher, () => ({ compare })) });
    await t.throwsAsync(sdk.verify(await template(1), await sample(1)), { code: 'PLUGIN_FAILED' });
  }
});

test('a faulty extractor is named', async (t) => {
  const features = { format: 'toy', data: new Uint8Array(4) };
  for (const result of [
    undefined,
    { features },
    { features: { ...features, format: 'é' }, quality: { score: 1 } },
    { features: { ...features, data: new Uint8Array(9000) }, quality: { score: 1 } },
  ]) {
    const { sample } = await toySdk(t, { extractor: altered(toyExtractor, () => ({ extract: async () => result })) });
    await t.throwsAsync(sample(1), { code: 'PLUGIN_FAILED', message: /^The extractor/ });
  }
});
