import type { Finger } from '../finger.js';
import { damaged, MAX_FINGERS, tooManyFingers } from '../limits.js';
import { PROPRIETARY_KINDS, proprietary } from '../records/proprietary.js';

const FORMAT = 'U.are.U XML';
/** The codes up to this one are DigitalPersona's own formats. */
const LAST_PROPRIETARY_CODE = 3;

/**
 * The fingers in the XML that the U.are.U SDK puts around a record, given without white space. Nothing but the text of
 * two elements matters, so there is no parser to expand entities or fetch anything.
 */
export function openXml(xml: string, open: (text: string) => Finger[] | undefined): Finger[] | undefined {
  const fingers: Finger[] = [];
  const uncommented = withoutComments(xml);
  for (const match of uncommented.matchAll(/<(?:\w{1,32}:)?Bytes[^<>]{0,256}>(?:<!\[CDATA\[)?/gi)) {
    const start = match.index + match[0].length;
    const end = uncommented.indexOf('<', start);
    if (end < 0) throw damaged(FORMAT, 'it is cut short');
    const found = open(uncommented.slice(start, end).replace(/]]>$/, ''));
    if (!found) {
      const code = Number(/Format>(\d+)</i.exec(uncommented)?.[1]);
      if (code <= LAST_PROPRIETARY_CODE) throw proprietary(PROPRIETARY_KINDS[code]);
      throw damaged(FORMAT, 'its Bytes element holds no record');
    }
    if (fingers.push(...found) > MAX_FINGERS) throw tooManyFingers();
  }
  return fingers.length > 0 ? fingers : undefined;
}

/** A record that was commented out must not be taken for the first. */
const withoutComments = (xml: string): string =>
  xml
    .split('<!--')
    .map((part, i) => (i === 0 ? part : part.includes('-->') ? part.slice(part.indexOf('-->') + 3) : ''))
    .join('');
