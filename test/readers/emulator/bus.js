/** Emulated readers on a bus. Each plugging in makes a new `plug`, as it makes a new device for a real system. */
export class EmulatedBus extends EventTarget {
  plugs = [];

  constructor(...readers) {
    super();
    for (const reader of readers) this.plug(reader);
  }

  plug(reader, port = Math.max(0, ...this.plugs.map((plug) => plug.port)) + 1) {
    const plug = { reader, port, attached: true };
    this.plugs.push(plug);
    this.#announce('plugged', plug);
  }

  /** Systems differ in the error with which pending transfers fail. */
  unplug(reader, error = 'no-device') {
    const plug = this.plugs.find((plug) => plug.reader === reader);
    this.plugs = this.plugs.filter((other) => other !== plug);
    plug.attached = false;
    reader.losePower(error);
    this.#announce('unplugged', plug);
  }

  #announce(type, plug) {
    this.dispatchEvent(Object.assign(new Event(type), { plug }));
  }
}

/** Like a keyboard with a reader, so that a driver which takes the first interface fails. */
export const INTERFACE_CLASSES = [0x03, 0xff];
