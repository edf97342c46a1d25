import type { Stream } from 'node:stream';
import type { Eval } from '../runtime/fiber.js';
import type { Value } from '../values/value.js';

export type Direction = 'read' | 'write';
export const DIRECTIONS = ['read', 'write'] as const;

export type SeekOrigin = 'start' | 'current' | 'end';

/** An immediate result, or an evaluation if it has to run a script or wait. */
export type Io<T> = T | Eval<T>;

/** What a child process can have as a standard stream. */
export type Descriptor = number | Stream;

/** The options of `fconfigure` that only one kind of channel has. */
export interface DriverOptions {
  /** Alternating names and values. */
  all(): Io<Value>;
  get(name: string): Io<Value>;
  set?(name: string, value: Value): Io<undefined>;
}

/**
 * A channel driver, like Tcl's `Tcl_ChannelType`. It moves byte strings and never blocks: buffering, encoding, line
 * ends and waiting are the channel's job. It fails by throwing a `TclError`, or an error whose `code` is a system
 * error's name.
 */
export interface Driver {
  /** Up to `count` bytes; empty at the end; undefined if none have come yet. */
  read(count: number): Io<string | undefined>;
  /** Returns how many of the bytes it took. */
  write(bytes: string): Io<number>;
  /** Whether `read` has an answer, or all that was written has gone out. An error counts as ready. */
  isReady(direction: Direction): boolean;
  /** Resolves once `isReady` may have changed. When `signal` aborts, it releases whatever it started. */
  whenReady(direction: Direction, signal: AbortSignal): Promise<unknown>;
  close(isBlocking: boolean): Io<undefined>;

  closeSide?(direction: Direction): Io<undefined>;
  /** Returns the new position. */
  seek?(offset: number, origin: SeekOrigin): Io<number>;
  /** The error for seeking if there is no `seek`. The default is `EINVAL`. */
  readonly seekErrno?: string;
  truncate?(length: number): void;
  setBlocking?(isBlocking: boolean): Io<undefined>;
  /** Told which directions have event handlers, whenever that changes. */
  watch?(directions: readonly Direction[]): Io<undefined>;
  descriptor?(direction: Direction): Descriptor | undefined;
  /** A script sees each transfer, so none is longer than the channel's buffer. */
  readonly isScripted?: boolean;
  /** Its `EAGAIN` ends a read even in blocking mode, since nothing tells when to try again. */
  readonly cannotWait?: boolean;
  /** Bytes that it took and has yet to send. */
  readonly backlog?: number;
  /** What ends a line of output unless the script says otherwise, if that is not a line feed. */
  readonly lineEnd?: 'crlf';
  readonly options?: DriverOptions;
  readonly pids?: readonly number[];
}
