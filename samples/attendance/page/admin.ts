import { attempt, byId, onSubmit, say } from './dom.js';
import { showLog } from './log.js';
import type { Status } from './messages.js';
import { showPeople } from './people.js';
import { call, latestOnly } from './requests.js';
import { showSettings } from './settings.js';
import { showSimulators } from './simulator.js';

/** As long as the server keeps an idle session. */
const IDLE_MS = 600_000;
const TABS: Record<string, () => Promise<void>> = { people: showPeople, log: showLog, settings: showSettings };

const pageNote = byId('page-note');
let idleTimer: number | undefined;

function showView(id: string): void {
  for (const view of document.querySelectorAll<HTMLElement>('.view')) view.hidden = view.id !== id;
  for (const link of document.querySelectorAll<HTMLAnchorElement>('#tabs a')) {
    link.ariaCurrent = link.hash === `#${id}` ? 'page' : null;
  }
  byId(id).querySelector('h1')?.focus({ preventScroll: true });
  scrollTo(0, 0);
}

const route = latestOnly(async (signal) => {
  const { administrator, needsSetup, isKiosk, simulated } = await call<Status>('GET', '/status', undefined, signal);
  if (simulated) showSimulators();
  byId('simulated').hidden = !simulated;
  byId('tabs').hidden = byId('sign-out').hidden = !administrator;
  byId('by-finger').hidden = !isKiosk;
  if (!administrator) return showView(needsSetup ? 'setup' : 'sign-in');
  const tab = Object.hasOwn(TABS, location.hash.slice(1)) ? location.hash.slice(1) : 'people';
  await TABS[tab]!();
  signal.throwIfAborted();
  showView(tab);
  postponeSignOut();
});

/** Loading a page anew leaves nothing of the session on the screen. */
const signOut = (nextPage: string) =>
  attempt(pageNote, () => call('POST', '/sign-out').then(() => location.assign(nextPage)));

function postponeSignOut(): void {
  clearTimeout(idleTimer);
  if (!byId('sign-out').hidden) idleTimer = window.setTimeout(() => signOut('/admin'), IDLE_MS);
}

onSubmit('setup-form', async (values) => {
  await call('POST', '/setup', { ...values, code: location.hash.slice(1) });
  history.replaceState(null, '', '/admin');
  await route();
});

let waitingForFinger: AbortController | undefined;

onSubmit('password-form', async (values) => {
  waitingForFinger?.abort();
  await call('POST', '/sign-in/password', values);
  await route();
});

onSubmit('by-finger', async (_, note) => {
  const { signal } = (waitingForFinger = new AbortController());
  say(note, 'Touch the reader now.');
  try {
    await call('POST', '/sign-in/finger', undefined, signal);
    await route();
  } catch (error) {
    if (!signal.aborted) throw error;
  }
  say(note, '');
});

byId('sign-out').onclick = () => signOut('/admin');
// Everybody uses the kiosk, so no session is left behind in it.
byId('to-kiosk').onclick = (event) => (event.preventDefault(), signOut('/'));
addEventListener('signed-out', () => location.assign('/admin'));
addEventListener('hashchange', () => attempt(pageNote, route));
for (const type of ['pointerdown', 'keydown']) addEventListener(type, postponeSignOut);
attempt(pageNote, route);
