// The two cookies: an administrator's session, and the pass of the browser that stands beside the reader.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { RidgekitError } from 'ridgekit';
import type { App } from '../app.js';
import { Refusal } from '../refusal.js';

type Cookie = 'session' | 'kiosk';

/** The longest that browsers keep a cookie. Every visit to the kiosk starts it anew. */
const KIOSK_SECONDS = 400 * 86_400;

export function readCookie(app: App, request: FastifyRequest, cookie: Cookie): string | undefined {
  const prefix = `${app.name}_${cookie}=`;
  const pairs = request.headers.cookie?.split(';').map((pair) => pair.trim());
  return pairs?.find((pair) => pair.startsWith(prefix))?.slice(prefix.length);
}

/** An empty value deletes it. */
export function setCookie(app: App, reply: FastifyReply, cookie: Cookie, value: string): void {
  const { origin, host } = reply.request.headers;
  const proxy = app.options.origin;
  const parts = [`${app.name}_${cookie}=${value}`, 'Path=/', 'HttpOnly', 'SameSite=Strict'];
  if (proxy && (origin === proxy || `https://${host}` === proxy)) parts.push('Secure');
  if (!value || cookie === 'kiosk') parts.push(`Max-Age=${value ? KIOSK_SECONDS : 0}`);
  reply.header('set-cookie', parts.join('; '));
}

export const isKiosk = (app: App, request: FastifyRequest) => app.kioskPass.matches(readCookie(app, request, 'kiosk'));

/** Without this, anyone who can reach the port could watch prints, or wait for an administrator's next touch. */
export function requireKiosk(app: App, request: FastifyRequest): void {
  if (isKiosk(app, request)) return;
  throw new Refusal(403, 'NOT_KIOSK', 'An administrator must sign in here, and make this browser the kiosk.');
}

export async function findAdministrator(app: App, request: FastifyRequest) {
  const session = readCookie(app, request, 'session');
  if (!session) return undefined;
  try {
    const { user } = await app.db.checkSession(session);
    return user.role === 'administrator' ? { user, session } : undefined;
  } catch (error) {
    if (error instanceof RidgekitError && error.code.startsWith('SESSION_')) return undefined;
    throw error;
  }
}

export const signedOut = () => new Refusal(401, 'SIGNED_OUT', 'Please sign in.');

export async function requireAdministrator(app: App, request: FastifyRequest) {
  const administrator = await findAdministrator(app, request);
  if (!administrator) throw signedOut();
  return administrator;
}
