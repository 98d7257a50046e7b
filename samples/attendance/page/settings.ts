import { attempt, byId, confirmed, onSubmit, say } from './dom.js';
import type { Status } from './messages.js';
import { call, latestOnly } from './requests.js';

export const showSettings = latestOnly(async (signal) => {
  const { isKiosk, administrator } = await call<Status>('GET', '/status', undefined, signal);
  byId('make-kiosk').hidden = isKiosk;
  say(byId('kiosk-note'), isKiosk ? 'This browser is the kiosk.' : '', 'good');
  byId('revoke-token').hidden = !administrator?.hasApiToken;
  byId('token').textContent = '';
  say(
    byId('token-note'),
    administrator?.hasApiToken ? 'A token is in use.' : 'There is no token, so the API is closed.',
  );
});

const mayEndToken = async (verb: string) =>
  byId('revoke-token').hidden || confirmed('Programs that use the present token will stop working.', verb);

byId('make-kiosk').onclick = () => attempt(byId('kiosk-note'), () => call('POST', '/admin/kiosk').then(showSettings));

byId('make-token').onclick = () =>
  attempt(byId('token-note'), async () => {
    if (!(await mayEndToken('Replace'))) return showSettings();
    const { token } = await call<{ token: string }>('POST', '/admin/api-token');
    await showSettings();
    byId('token').textContent = token;
    say(byId('token-note'), 'Copy it now: it is shown only once.', 'warn');
  });

byId('revoke-token').onclick = () =>
  attempt(byId('token-note'), async () => {
    if (await mayEndToken('Revoke')) await call('DELETE', '/admin/api-token');
    await showSettings();
  });

onSubmit('change-password', async (values, note) => {
  await call('POST', '/admin/password', values);
  say(note, 'Your password is changed.', 'good');
});
