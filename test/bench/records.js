// Error rates on SecuGen's minutiae records. Needs RIDGEKIT_TEST_DATA.
import { secugenFigures } from '../formats/support/secugen.js';
import { hasPublicPrints, newSdk } from './support.js';

if (!hasPublicPrints) throw new Error('Set RIDGEKIT_TEST_DATA to the folder that holds formats/.');
const sdk = await newSdk();
console.table(await secugenFigures(sdk, process.env.RIDGEKIT_TEST_DATA));
await sdk.close();
