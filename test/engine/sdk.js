import test from 'ava';
import { createSdk } from 'ridgekit';
import { syntheticPrint } from 'ridgekit/testing';

export const sdk = await createSdk({ key: '3c'.repeat(32) });
test.after.always(() => sdk.close());

export const sampleOf = async (image, options) => (await sdk.extract(image, options)).sample;
export const touch = (finger, print, options) => sampleOf(syntheticPrint(finger, print), options);
export const scoreOf = async (a, b) => (await sdk.compare(await a, await b)).score;
export const range = (length) => Array.from({ length }, (_, index) => index);
