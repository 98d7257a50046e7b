import Fastify, { type FastifyInstance } from 'fastify';
import type { App } from '../app.js';
import { adminRoutes } from '../routes/admin.js';
import { apiRoutes } from '../routes/api.js';
import { assetRoutes } from '../routes/assets.js';
import { kioskRoutes } from '../routes/kiosk.js';
import { signInRoutes } from '../routes/sign-in.js';
import { simulatorRoutes } from '../routes/simulator.js';
import { Refusal } from '../refusal.js';
import { sendError } from './errors.js';
import { checkHost, checkSameOrigin, SECURITY_HEADERS } from './guards.js';

export function createServer(app: App): FastifyInstance {
  // The logger stays off: requests hold prints and passwords.
  const server = Fastify({ bodyLimit: 16 * 1024, requestTimeout: 60_000, forceCloseConnections: true });
  // Only JSON is read, which a form on another site cannot send.
  server.removeContentTypeParser('text/plain');
  server.setErrorHandler((error, _, reply) => sendError(reply, error));
  server.setNotFoundHandler((_, reply) => sendError(reply, new Refusal(404, 'NOT_FOUND', 'There is no such address.')));
  server.addHook('onRequest', async (request, reply) => {
    reply.headers(SECURITY_HEADERS);
    checkHost(request, app.options.origin);
  });

  assetRoutes(server);
  server.register(apiRoutes, { app, prefix: '/api' });
  // These go by cookies, and so must come from our own pages.
  server.register(async (pages) => {
    pages.addHook('onRequest', (request, _, done) => (checkSameOrigin(request, app.options.origin), done()));
    kioskRoutes(pages, app);
    signInRoutes(pages, app);
    if (app.simulator) simulatorRoutes(pages, app, app.simulator);
    await pages.register(adminRoutes, { app, prefix: '/admin' });
  });
  return server;
}
