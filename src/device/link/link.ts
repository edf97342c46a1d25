import type { DeviceError } from '../common/errors.js';
import type { Clock } from '../common/waiting.js';

export interface LinkListener {
  receive(bytes: Buffer): void;
  /** Called at most once, and not after `close`. */
  lose(error: DeviceError): void;
}

/** An open line to a target: bytes out, bytes in. */
export interface Link {
  /** How long one byte takes on the line; 0 where that is negligible. */
  readonly msPerByte: number;
  /** The target's UART, where that is a line of its own. It is closed along with this one. */
  readonly console?: Link;
  /** For deadlines on this line, where that is not the real one. */
  readonly clock?: Clock;
  /** Starts delivery. What has arrived since the line opened is delivered too. */
  listen(listener: LinkListener): void;
  /** Queues bytes. A failure is reported through `lose`. */
  send(bytes: Buffer): void;
  /** As `send`, but shares a write with what is sent next in this turn of the event loop, if anything is. */
  sendWithNext?(bytes: Buffer): void;
  /** Sends what is queued and releases the line. Never fails. */
  close(): Promise<void>;
}

/** How long `close` waits for queued bytes to leave. */
export const CLOSE_DEADLINE_MS = 500;
