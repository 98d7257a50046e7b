// An emulated U.are.U reader, at the level of USB transfers. It also runs in a browser.
import { encodeFrame, keyOf, patternView } from './frames.js';

const later = globalThis.setImmediate ?? setTimeout;
const fromHex = (text) => Uint8Array.from(text.match(/../g), (pair) => parseInt(pair, 16));
// As recorded from a real reader.
const CHALLENGE = fromHex('4dae5a0b1247a86c9fbf29fdcc178a74');
const ANSWER = fromHex('329351371e4adfb1f35f09f329c6ab46');
const USUAL_FRAME = encodeFrame(patternView());

export class EmulatedReader {
  vendorId = 0x05ba;
  productId = 0x000a;
  serialNumber = '{0A1B2C3D-0000-4000-8000-000000004500}';
  firmware = 0x0115;
  status = 0x01;
  mode = 0x70;
  /** Reads of the status for which a stuck reader stays unready. */
  stuckReads = 0;
  /** Attempts to wake it that it ignores. */
  sleepyWrites = 0;
  /** Power-ups that it does not report. */
  silentPowerUps = 0;
  /** Called with each transfer as it is posted. It may set the transfer's `outcome`, or `hangs`. */
  onTransfer = () => {};

  /** Every transfer so far, in words. */
  log = [];
  /** What the driver did that the protocol forbids. */
  faults = [];
  pending = new Set();
  /** The state of the host's handle, kept by the bus. */
  opened = false;
  claimed = false;
  #events = [];
  #frames;
  #powered = false;
  #answered = false;
  #keyReply = new Uint8Array(4);
  #reported = false;
  #modeWaiters = [];

  constructor(traits = {}) {
    Object.assign(this, traits);
  }

  /** Puts a finger down. Reads give these frames in turn and then the last one again; `null` never arrives. */
  touch(...frames) {
    this.#frames = frames.length > 0 ? frames : [USUAL_FRAME];
    this.#advance();
  }

  lift() {
    this.#frames = undefined;
    this.#advance();
  }

  /** Resolves when the reader is in this mode, however briefly. Polling would miss one that lasts a moment. */
  async reaches(mode) {
    if (this.mode !== mode) await new Promise((resolve) => this.#modeWaiters.push({ mode, resolve }));
  }

  sendEvent(code) {
    this.#events.push(
      code === null
        ? new Uint8Array()
        : new Uint8Array(64)
            .fill(1)
            .with(0, code >> 8)
            .with(1, code),
    );
    this.#advance();
  }

  /** Posts a transfer: `{ endpoint, length }`, or `{ register, length }` or `{ register, data }`. */
  post(request, done) {
    const { endpoint, register, data } = request;
    const name = endpoint
      ? { 0x81: 'event', 0x82: 'frame' }[endpoint]
      : `${data ? 'write' : 'read'} ${register.toString(16)}${data?.length === 1 ? ` ${data[0].toString(16)}` : ''}`;
    const transfer = { ...request, name, done };
    if (endpoint && this.#waiting(name)) this.faults.push(`a second ${name} read`);
    if (endpoint && request.length !== { event: 64, frame: 111424 }[name]) this.faults.push(`a ${name} read's length`);
    this.log.push(name);
    this.pending.add(transfer);
    later(() => {
      this.onTransfer(transfer);
      transfer.arrived = !transfer.hangs;
      if (!this.pending.has(transfer) || transfer.hangs) return;
      if (transfer.outcome) this.finish(transfer, transfer.outcome);
      else if (!endpoint) this.finish(transfer, data ? this.#write(register, data) : this.#read(register));
      this.#advance();
    });
    return transfer;
  }

  /** The outcome is `{ data }`, `{ written }` or `{ error: 'cancelled' | 'no-device' | 'stall' }`. */
  finish(transfer, outcome) {
    if (this.pending.delete(transfer)) later(() => transfer.done(outcome));
  }

  losePower(error) {
    for (const transfer of this.pending) this.finish(transfer, { error });
    Object.assign(this, { status: 0x01, mode: 0x70 });
    this.#events = [];
    this.#powered = this.#answered = false;
  }

  #waiting(name) {
    return [...this.pending].find((transfer) => transfer.name === name);
  }

  #read(register) {
    if (register === 0x07) {
      if (!(this.status & 0x81) && this.stuckReads-- <= 0) this.status = 0x01;
      return { data: Uint8Array.of(this.status) };
    }
    const info = new Uint8Array(16).with(4, this.firmware >> 8).with(5, this.firmware);
    const data = { 0x34: this.#keyReply, 0xf0: info.with(11, 0x10), 0x2010: CHALLENGE }[register];
    if (!data) this.faults.push(`a read of ${register}`);
    return data ? { data } : { error: 'stall' };
  }

  #write(register, data) {
    if (register === 0x07) this.#writeStatus(data[0]);
    else if (register === 0x4e) this.#setMode(data[0]);
    else if (register === 0x2000) this.#answered = ANSWER.every((byte, i) => data[i] === byte);
    else if (register === 0x33) {
      if (this.mode !== 0x20) this.faults.push('a key fetched after the mode changed');
      const nonce = new DataView(Uint8Array.from(data).buffer).getUint32(1, true);
      new DataView(this.#keyReply.buffer).setUint32(0, keyOf(data[0]) ^ nonce, true);
    } else this.faults.push(`a write to ${register}`);
    return { written: data.length };
  }

  #writeStatus(value) {
    if (!this.#waiting('event') && !this.log.includes('event')) this.faults.push('power-up with no event read');
    if ((this.status & 0x84) === 0x84) this.status = value & 0x80 ? this.status : 0x00;
    else if (value & 0x80) [this.status, this.#powered] = [value, false];
    else if (this.status & 0x80 && this.sleepyWrites-- <= 0 && (this.#answered || this.productId !== 0x00ca)) {
      [this.status, this.#powered, this.#answered] = [value, true, false];
      if (this.silentPowerUps-- <= 0) this.sendEvent(0x56aa);
    }
  }

  #setMode(mode) {
    if (mode !== 0x70 && !this.#powered) this.faults.push('a mode set before power-up');
    if (mode === 0x20 && !this.log.slice(-3).includes('frame')) this.faults.push('frames asked for with no read');
    if (mode !== 0x20 && this.#waiting('frame')) this.faults.push('a mode change during a frame');
    if (mode === 0x70) [this.#powered, this.#events] = [false, []];
    [this.mode, this.#reported] = [mode, false];
    for (const waiter of this.#modeWaiters) if (waiter.mode === mode) waiter.resolve();
  }

  #advance() {
    if (!this.#reported && this.mode === (this.#frames ? 0x10 : 0x12)) {
      this.#reported = true;
      return this.sendEvent(this.#frames ? 0x0101 : 0x0200);
    }
    const [event, frame] = [this.#waiting('event'), this.#waiting('frame')];
    if (event?.arrived && this.#events.length > 0) this.finish(event, { data: this.#events.shift() });
    if (frame?.arrived && this.mode === 0x20) {
      const data = this.#frames?.length > 1 ? this.#frames.shift() : (this.#frames ?? [new Uint8Array()])[0];
      if (data) this.finish(frame, { data });
    }
  }
}
