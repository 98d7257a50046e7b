import type { FastifyRequest } from 'fastify';
import { Refusal } from '../refusal.js';

export const SECURITY_HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  'cache-control': 'no-store',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
};

function ownAddresses({ socket }: FastifyRequest, proxy: string | undefined): URL[] {
  const local = ['127.0.0.1', 'localhost'].map((host) => `http://${host}:${socket.localPort ?? 80}`);
  return [...local, ...(proxy ? [proxy] : [])].map((address) => new URL(address));
}

/** Another site can point its own name at 127.0.0.1, and the browser would then let it read our answers. */
export function checkHost(request: FastifyRequest, proxy: string | undefined): void {
  if (ownAddresses(request, proxy).some(({ host }) => host === request.headers.host?.toLowerCase())) return;
  throw new Refusal(421, 'UNKNOWN_HOST', 'Use 127.0.0.1 or localhost, or start the server with --origin.');
}

/** SameSite cookies are not enough: a page on another port of this machine is the same site. */
export function checkSameOrigin(request: FastifyRequest, proxy: string | undefined): void {
  const { origin, 'sec-fetch-site': site = 'none' } = request.headers;
  const allowed = ['GET', 'HEAD'].includes(request.method)
    ? site === 'same-origin' || site === 'none'
    : ownAddresses(request, proxy).some((address) => address.origin === origin);
  if (!allowed) throw new Refusal(403, 'CROSS_ORIGIN', 'This request must come from the pages of the time clock.');
}
