import { HEARTBEAT, MAX_REPLY_BYTES } from '../protocols/link/messages.js';

/** What keeps one client from holding up the others. Times are in milliseconds. */
export const LIMITS = {
  /** From connecting to having proven the secret. */
  pairingTime: 5000,
  /** Connections that have not proven it yet. The oldest makes way for a new one. */
  unpairedConnections: 64,
  pairedConnections: 256,
  /** Calls of one connection that await their answer. */
  pendingCalls: 16,
  /** Bytes that a client has yet to read; the largest picture just fits. */
  unreadBytes: MAX_REPLY_BYTES,
  heartbeat: HEARTBEAT,
  /** Heartbeats for which a ping may go unanswered. Counting them forgives a server that was itself held up. */
  missedHeartbeats: 3,
  /** How long after a lift a client keeps its turn, so that nobody cuts in between the touches of an enrolment. */
  turnGrace: 2000,
  /** After this a client's next capture goes to the back of the queue. */
  turnLength: 60_000,
};

export type Limits = Readonly<typeof LIMITS>;
