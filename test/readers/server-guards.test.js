import { on, once } from 'node:events';
import { connect } from 'node:net';
import ava from 'ava';
import { WebSocket, WebSocketServer } from 'ws';
import remote from '../../dist/plugins/sensor-remote/index.js';
import { loadSodium } from '../../dist/src/protocols/link/cipher.js';
import { Link } from '../../dist/src/protocols/link/link.js';
import { decodeMessage, encodeMessage } from '../../dist/src/protocols/link/messages.js';
import { answerServer, challengeClient } from '../../dist/src/protocols/link/pairing.js';
import { parseSecret } from '../../dist/src/protocols/link/secret.js';
import { startSensorServer } from '../../dist/src/sensor-server/server.js';
import { until } from './rig.js';
import { SECRET, serverRig } from './server-rig.js';

// One at a time, so that on a loaded machine they do not use up each other's time for pairing.
const test = ava.serial;
const sodium = await loadSodium();
const secret = parseSecret(SECRET);

async function setUp(t, options) {
  const server = await serverRig(options);
  t.teardown(server.close);
  return server;
}

/** A client that is worked by hand. */
function dial(url, options) {
  const socket = new WebSocket(url, options).on('error', () => {});
  const messages = on(socket, 'message');
  const closed = new Promise((resolve) => socket.on('close', resolve));
  return { socket, closed, next: async () => (await messages.next()).value[0] };
}

async function pair(url, options) {
  const peer = dial(url, options);
  const { response, accept } = answerServer(sodium, secret, await peer.next());
  peer.socket.send(response);
  const cipher = accept(await peer.next());
  const seal = (request) => cipher.seal(encodeMessage(request));
  const reply = async () => {
    const { message } = decodeMessage(cipher.open(await peer.next()));
    return message.type === 'alive' ? reply() : message;
  };
  return { ...peer, response, cipher, seal, reply, send: (request) => peer.socket.send(seal(request)) };
}

async function stillServes(t, { client, reader }) {
  const session = await (await client()).open();
  reader.touch();
  t.is((await session.capture()).width, 384);
}

/** A WebSocket server that is not ours. */
async function impostor(t, onConnection) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 }).on('connection', onConnection);
  await once(server, 'listening');
  t.teardown(() => server.close());
  return `ws://127.0.0.1:${server.address().port}`;
}

test('a client with another secret is refused, and neither secret is told', async (t) => {
  const { client, log } = await setUp(t);
  const { message } = await t.throwsAsync((await client({ secret: '77'.repeat(32) })).list(), {
    code: 'SENSOR_ACCESS_DENIED',
  });
  t.regex(log[0], /wrong pairing secret/);
  t.notRegex(message + log, /5e5e|7777/);
});

test('a secret is read in either case and with stray spaces, and a password is refused', async (t) => {
  const { client } = await setUp(t);
  t.is((await (await client({ secret: ` ${SECRET.toUpperCase()}\r\n` })).list()).length, 1);
  await t.throwsAsync(client({ secret: 'hunter2' }), { code: 'INVALID_CONFIG', message: /^(?!.*hunter2).*64 hex/ });
  await t.throwsAsync(client({ url: 'localhost:1' }), { code: 'INVALID_CONFIG', message: /ws:\/\// });
});

for (const [what, code, greet] of [
  [
    'does not know the secret',
    'SENSOR_ACCESS_DENIED',
    (socket) =>
      socket.on('message', (own) => socket.send(own.subarray(32))).send(challengeClient(sodium, secret).challenge),
  ],
  ['speaks another protocol', 'SENSOR_PROTOCOL', (socket) => socket.send('hello')],
  ['is newer', 'SENSOR_PROTOCOL', (socket) => socket.send(Buffer.from('RKSL\x02'))],
]) {
  test(`a server that ${what} is refused`, async (t) => {
    const sensor = await remote.create({ url: await impostor(t, greet), secret: SECRET }, { baseDirectory: '.' });
    await t.throwsAsync(sensor.list(), { code });
  });
}

test('a server that says nothing counts as unreachable', async (t) => {
  const url = await impostor(t, () => {});
  const endpoint = { secret, createSocket: () => new WebSocket(url), unreachable: 'Gone.', patience: 50 };
  await t.throwsAsync(Link.connect(endpoint), { code: 'SENSOR_UNREACHABLE' });
});

test('neither ids nor pixels cross the wire in the clear', async (t) => {
  const { url, reader } = await setUp(t);
  const peer = await pair(url);
  const wire = [];
  peer.socket.on('message', (data) => wire.push(data));
  peer.send({ type: 'open', id: 1 });
  const { device } = await peer.reply();
  reader.touch();
  peer.send({ type: 'capture', id: 2 });
  while ((await peer.reply()).type !== 'done');
  const seen = Buffer.concat(wire);
  t.true(seen.length > 384 * 290);
  t.false(seen.includes(device.id) || seen.includes(Buffer.alloc(12, 255)), 'each row starts with white');
});

test('a pairing cannot be replayed on another connection', async (t) => {
  const { url } = await setUp(t);
  const { response } = await pair(url);
  const peer = dial(url);
  await peer.next();
  peer.socket.send(response);
  t.is(await peer.closed, 4001);
});

const list = { type: 'list', id: 1 };

for (const [what, messagesOf] of Object.entries({
  'repeats a message': ({ seal }) => Array(2).fill(seal({ type: 'cancel', id: 1 })),
  'leaves a message out': ({ seal }) => [seal(list), seal(list)].slice(1),
  'alters a message': ({ seal }) => [seal(list).map((byte, at) => (at === 9 ? byte ^ 1 : byte))],
  'sends a request unsealed': () => [encodeMessage(list)],
  'seals garbage': ({ cipher }) => [cipher.seal(Uint8Array.of(255, 255, 255, 255, 1))],
  'seals a request of the wrong shape': ({ seal }) => [seal({ type: 'open', id: 'x', device: 5 })],
  'sends too long a message': ({ seal }) => [seal({ ...list, device: 'x'.repeat(5000) })],
})) {
  test(`a client that ${what} is dropped, and the others are served`, async (t) => {
    const server = await setUp(t);
    const peer = await pair(server.url);
    for (const message of messagesOf(peer)) peer.socket.send(message);
    await peer.closed;
    await stillServes(t, server);
  });
}

test('a call that the server does not know is refused without dropping the client', async (t) => {
  const peer = await pair((await setUp(t)).url);
  peer.send({ type: 'toString', id: 1 });
  t.like(await peer.reply(), { id: 1, code: 'NOT_SUPPORTED' });
  peer.send({ type: 'capture', id: 2 });
  t.like(await peer.reply(), { id: 2, code: 'CLOSED' });
});

test('a client with too many open calls is dropped', async (t) => {
  const { url, reader, log } = await setUp(t);
  const peer = await pair(url);
  peer.send({ type: 'open', id: 1 });
  await peer.reply();
  reader.touch();
  peer.send({ type: 'capture', id: 2 });
  while ((await peer.reply()).type !== 'done');
  for (let id = 3; id < 20; id++) peer.send({ type: 'lift', id });
  await peer.closed;
  t.regex(log[0], /broke the protocol/);
});

test('a client that stops answering loses its turn', async (t) => {
  const server = await setUp(t, { limits: { heartbeat: 100 } });
  const peer = await pair(server.url, { autoPong: false });
  peer.socket.on('ping', (data) => server.reader.mode !== 0x10 && peer.socket.pong(data));
  peer.send({ type: 'open', id: 1 });
  while ((await peer.reply()).type !== 'done');
  peer.send({ type: 'capture', id: 2 });
  await peer.closed;
  t.regex(server.log[0], /stopped answering/);
  await stillServes(t, server);
});

test('a client that does not read is dropped before its messages pile up', async (t) => {
  const image = { width: 1024, height: 1024, dpi: 500, pixels: new Uint8Array(1024 * 1024) };
  const session = { device: { id: 'big' }, capture: async () => image, async waitForLift() {}, async close() {} };
  const log = [];
  const options = { secret: SECRET, port: 0, limits: { unreadBytes: 1000 }, log: (line) => log.push(line) };
  const server = await startSensorServer({ open: async () => session }, options);
  t.teardown(server.close);
  const peer = await pair(server.url);
  t.teardown(() => peer.socket.terminate());
  peer.send({ type: 'open', id: 0 });
  await peer.reply();
  peer.socket.pause();
  let id = 0;
  await until(() => log.length > 0 || peer.send({ type: 'capture', id: ++id }));
  t.regex(log[0], /does not read/);
});

test('connections that never pair crowd out only each other', async (t) => {
  const server = await setUp(t, { limits: { unpairedConnections: 2, pairingTime: 3_600_000 } });
  const paired = await pair(server.url);
  const idle = [];
  while (idle.length < 3) await idle[idle.push(dial(server.url)) - 1].next();
  await idle[0].closed;
  paired.send(list);
  t.like(await paired.reply(), { type: 'done' });
  await stillServes(t, server);
});

test('a connection that sends nothing, or no HTTP, is closed', async (t) => {
  const { port } = new URL((await setUp(t, { limits: { pairingTime: 50 } })).url);
  const [silent, babbling] = [0, 1].map(() =>
    connect(port, '127.0.0.1')
      .on('error', () => {})
      .resume(),
  );
  babbling.write('\x00\x01 not HTTP\r\n\r\n');
  await t.notThrowsAsync(until(() => silent.closed && babbling.closed));
});

test('paired connections are bounded', async (t) => {
  const { url, client, log } = await setUp(t, { limits: { pairedConnections: 1 } });
  await pair(url);
  await t.throwsAsync((await client()).list(), { code: 'SENSOR_UNREACHABLE' });
  t.regex(log[0], /too many/);
});

test('only listed origins may connect', async (t) => {
  const [closed, open] = [await setUp(t), await setUp(t, { origins: ['HTTPS://App.example:443/'] })];
  const refusal = async ({ url }, origin) => (await once(dial(url, { origin }).socket, 'error'))[0].message;
  t.regex(await refusal(closed, 'https://app.example'), /403/);
  for (const origin of ['http://app.example', 'https://app.example:8443', 'https://app.example.test', 'null']) {
    t.regex(await refusal(open, origin), /403/);
  }
  await t.notThrowsAsync(pair(open.url, { origin: 'https://app.example' }));
  for (const origin of ['*', 'null', 'file:///kiosk.html', 'https://*.example', 'localhost:3000']) {
    await t.throwsAsync(serverRig({ origins: [origin] }), { code: 'INVALID_ARGUMENT' });
  }
});

test('a port that is taken gives a coded error', async (t) => {
  const port = Number(new URL((await setUp(t)).url).port);
  await t.throwsAsync(serverRig({ port }), { code: 'IO', message: /another port/ });
});
