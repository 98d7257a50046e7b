/** The driver's waits, in milliseconds. */
export interface Timing {
  /** For a register or a frame. A frame takes about 130. */
  readonly transfer: number;
  /** Between two reads of the status while the reader wakes. */
  readonly statusPoll: number;
  /** For the event that says that the sensor has power. */
  readonly powerEvent: number;
  /** From a picture to the shut-down, if the finger stays: the protocol wants a lift first, a door wants its answer. */
  readonly liftBeforeClose: number;
  /** For a touch event, to learn whether a finger of an earlier session is still on the glass. */
  readonly fingerProbe: number;
  /** For the system to notice an unplug, which some first report as a stall or an I/O error. */
  readonly unplugNotice: number;
}

export const TIMING: Timing = {
  transfer: 5000,
  statusPoll: 10,
  powerEvent: 300,
  liftBeforeClose: 500,
  fingerProbe: 200,
  unplugNotice: 250,
};
