// A PostgreSQL server of the test's own, in a temporary folder and on a free loopback port.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

const DEBIAN = '/usr/lib/postgresql';
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
const programs = [
  ...versions.map((version) => join(DEBIAN, version, 'bin')),
  ...process.env.PATH.split(delimiter),
].find((folder) => existsSync(join(folder, 'initdb')) && existsSync(join(folder, 'postgres')));

export const missingPostgres = programs ? undefined : 'PostgreSQL is not installed';

/** PostgreSQL refuses to run as root. */
function account() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), 'ridgekit-postgres-'));
  const [data, passwordFile, password] = [
    join(folder, 'data'),
    join(folder, 'password'),
    randomBytes(12).toString('hex'),
  ];
  const options = { ...account(), cwd: folder, env: { LC_ALL: 'C' } };
  writeFileSync(passwordFile, password);
  if (options.uid) for (const path of [folder, passwordFile]) chownSync(path, options.uid, options.gid);
  const init = ['-D', data, '-U', 'ridgekit', '-A', 'password', '--pwfile', passwordFile, '-E', 'UTF8', '--no-sync'];
  await promisify(execFile)(join(programs, 'initdb'), init, options);

  let port, child;
  const start = () =>
    new Promise((resolve, reject) => {
      // No test cuts the power, and without syncs a crash is recovered from in a moment.
      const settings = ['-h', '127.0.0.1', '-p', port, '-k', '', '-c', 'fsync=off', '-c', 'max_connections=200'];
      child = spawn(join(programs, 'postgres'), ['-D', data, ...settings], {
        ...options,
        stdio: ['ignore', 'ignore', 'pipe'],
      });
      let log = '';
      child.stderr.on('data', (chunk) => (log += chunk).includes('ready to accept connections') && resolve());
      child.on('error', reject).on('exit', () => reject(new Error(`PostgreSQL did not start: ${log}`)));
    });
  /** Without a checkpoint or a word to the clients, as in a crash. */
  const stop = async () => {
    if (child.exitCode === null && child.kill('SIGQUIT')) await once(child, 'exit');
  };
  process.on('exit', () => child?.kill('SIGQUIT'));
  // Another test may take the port before the server does.
  for (let tries = 1; ; tries++) {
    port = await freePort();
    const failure = await start().catch((error) => error);
    if (!failure) break;
    if (tries === 3) throw failure;
  }
  return {
    url: `postgres://ridgekit:${password}@127.0.0.1:${port}/postgres`,
    start,
    stop,
    remove: () => stop().then(() => rmSync(folder, { recursive: true, force: true })),
  };
}
