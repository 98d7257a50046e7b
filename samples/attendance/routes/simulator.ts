import type { FastifyInstance } from 'fastify';
import type { Simulator } from 'ridgekit/testing';
import { z } from 'zod';
import type { App } from '../app.js';
import { isKiosk, requireAdministrator } from '../http/access.js';
import { Refusal } from '../refusal.js';

const touchBody = z.object({
  finger: z.string().min(1).max(20),
  flaw: z.enum(['light', 'dark', 'blurred', 'small']).optional(),
});

/** This route exists only in a server that was started with --simulated. */
export function simulatorRoutes(server: FastifyInstance, app: App, simulator: Simulator): void {
  server.post('/simulator/touch', async (request) => {
    if (!isKiosk(app, request)) await requireAdministrator(app, request);
    const { finger, flaw } = touchBody.parse(request.body);
    // The simulator would keep the touch for later, as no real reader does.
    if (!app.reader.inUse) throw new Refusal(409, 'NOT_WAITING', 'Nothing is waiting for a finger.');
    simulator.touch(finger, { flaw });
    return {};
  });
}
