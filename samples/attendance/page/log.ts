import { attempt, byId, element, say } from './dom.js';
import type { LogPage, LogRow } from './messages.js';
import { call, latestOnly } from './requests.js';

const limits = [byId<HTMLInputElement>('log-from'), byId<HTMLInputElement>('log-to')];
const note = byId('log-note');

export const showLog = latestOnly(async (signal) => {
  const query = new URLSearchParams(limits.filter(({ value }) => value).map(({ name, value }) => [name, value]));
  byId<HTMLAnchorElement>('log-export').search = query.toString();
  const { total, rows } = await call<LogPage>('GET', `/admin/log?${query}`, undefined, signal);
  byId('log-rows').replaceChildren(...rows.map(rowFor));
  if (total > rows.length) say(note, `The newest ${rows.length} of ${total} entries. The export has them all.`);
  else say(note, total === 0 ? 'There are no entries for these days.' : '');
});

function rowFor({ name, direction, date, time }: LogRow): HTMLElement {
  const badge = element('span', { className: `badge ${direction}` }, direction === 'in' ? 'In' : 'Out');
  return element('tr', {}, ...[element('bdi', {}, name), badge, date, time].map((cell) => element('td', {}, cell)));
}

for (const input of limits) input.onchange = () => attempt(note, showLog);
