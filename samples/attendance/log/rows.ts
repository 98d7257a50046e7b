import type { LogRow } from '../page/messages.js';
import type { Entry } from './log.js';

const two = (number: number) => String(number).padStart(2, '0');

/** Dates and times are those of the server's time zone. */
export function rowOf({ time, personId, name, direction }: Entry): LogRow {
  return {
    name,
    personId,
    direction,
    date: `${time.getFullYear()}-${two(time.getMonth() + 1)}-${two(time.getDate())}`,
    time: [time.getHours(), time.getMinutes(), time.getSeconds()].map(two).join(':'),
    utc: time.toISOString(),
  };
}

/** Quotes do not stop a spreadsheet from running a formula; an apostrophe does. */
function textCell(text: string): string {
  const looksLikeFormula = /^[\s\p{Cf}]*[=+\-@]/u.test(text.normalize('NFKC'));
  return `"${looksLikeFormula ? "'" : ''}${text.replaceAll('"', '""')}"`;
}

/**
 * The name comes first, where its quotes also hold for a spreadsheet that splits at semicolons. The byte order mark
 * makes Excel read UTF-8.
 */
export function toCsv(rows: readonly LogRow[]): string {
  const lines = rows.map((row) => [textCell(row.name), row.personId, row.direction, row.date, row.time, row.utc]);
  return `\uFEFF${['Name,Person,Direction,Date,Time,UTC', ...lines.map((cells) => cells.join(','))].join('\r\n')}\r\n`;
}
