import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import type { FastifyInstance } from 'fastify';

const SCRIPTS = new URL('../page/', import.meta.url);
/** tsc copies no HTML to dist/, so that is served from beside the sources. */
const PUBLIC = new URL('../public/', import.meta.url.replace(/(.*)\/dist\//, '$1/'));

const PAGES: Record<string, string> = { 'kiosk.html': '/', 'admin.html': '/admin' };
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
};

/** Each file gets a route of its own, so no request ever names a path. */
export function assetRoutes(server: FastifyInstance): void {
  for (const folder of [PUBLIC, SCRIPTS]) {
    for (const file of readdirSync(folder)) {
      const type = TYPES[extname(file)];
      if (!type) continue;
      const content = readFileSync(new URL(file, folder));
      server.get(PAGES[file] ?? `/assets/${file}`, (_, reply) => reply.type(`${type}; charset=utf-8`).send(content));
    }
  }
}
