import type { FastifyError, FastifyReply } from 'fastify';
import { type ErrorCode, RidgekitError } from 'ridgekit';
import { z } from 'zod';
import { duplicateFinger } from '../enrolment.js';
import type { Problem } from '../page/messages.js';
import { Refusal } from '../refusal.js';
import { signedOut } from './access.js';

/** The SDK's errors that a caller may hear of. Those without words here keep their own. */
const KNOWN: Partial<Record<ErrorCode, [status: number, message?: string]>> = {
  INVALID_ARGUMENT: [400],
  INVALID_IMAGE: [400],
  UNKNOWN_FORMAT: [400],
  FILE_DAMAGED: [400],
  PROPRIETARY_FORMAT: [400],
  NOT_SUPPORTED: [400],
  INPUT_TOO_LARGE: [413],
  POOR_SAMPLE: [422],
  SAMPLES_DISAGREE: [422, 'The touches were not all of one finger. Start again, with the same finger each time.'],
  USER_NOT_FOUND: [404, 'There is no such person.'],
  FINGER_NOT_FOUND: [404, 'That finger is not enrolled.'],
  USER_EXISTS: [409, 'Somebody has that name already.'],
  ADMINISTRATOR_NEEDED: [409, 'The last administrator cannot be removed.'],
  CANCELLED: [409, 'Another window has taken the reader.'],
  TIMEOUT: [409, 'No finger came in time. Try again.'],
  SENSOR_NOT_FOUND: [503, 'No reader is connected. Plug it in.'],
  SENSOR_REMOVED: [503, 'The reader was unplugged. Plug it in again.'],
  SENSOR_BUSY: [503, 'Another program is using the reader.'],
  CLOSED: [503, 'The time clock is shutting down.'],
};

let reported = { fault: '', at: 0 };

/** The kiosk tries again every few seconds, so a fault that lasts is reported once a minute. */
function report(fault: string): void {
  if (fault === reported.fault && Date.now() - reported.at < 60_000) return;
  reported = { fault, at: Date.now() };
  console.error(`${new Date().toISOString()} ${fault}`);
}

function toRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof z.ZodError) {
    const faults = error.issues.slice(0, 3).map(({ path, message }) => `${path.join('.') || 'body'}: ${message}`);
    return new Refusal(400, 'BAD_REQUEST', faults.join('; '));
  }
  if (error instanceof RidgekitError) {
    // The SDK's message says whose finger it is.
    if (error.code === 'DUPLICATE_FINGER') return duplicateFinger();
    if (error.code.startsWith('SESSION_') || error.code === 'ACCESS_DENIED') return signedOut();
    const known = KNOWN[error.code];
    if (known) return new Refusal(known[0], error.code, known[1] ?? error.message);
  }
  const { statusCode = 500, message, code } = error as FastifyError;
  if (statusCode === 413) return new Refusal(413, 'INPUT_TOO_LARGE', 'The body is too large.');
  if (statusCode < 500) return new Refusal(statusCode, 'BAD_REQUEST', 'The body must be JSON, as application/json.');
  report(`${code ?? 'Error'}: ${message}`);
  const part = error instanceof RidgekitError && error.code.startsWith('SENSOR_') ? 'The reader' : 'The time clock';
  return new Refusal(503, 'UNAVAILABLE', `${part} has a fault. The server's console says more.`);
}

export function problemOf(error: unknown): Problem {
  const { code, message, retryAfter } = toRefusal(error);
  return { code, message, retryAfter };
}

export function sendError(reply: FastifyReply, error: unknown): void {
  const refusal = toRefusal(error);
  if (refusal.retryAfter) reply.header('retry-after', refusal.retryAfter);
  reply.code(refusal.status).send({ error: problemOf(refusal) });
}
