import type { Clock } from '../../common/waiting.js';
import type { Link } from '../../link/link.js';
import type { TargetDescription } from '../description.js';

/** Who runs a command: the script, or the action of a breakpoint, which may run while the script waits. */
export type Caller = 'call' | 'action';

export interface Playback {
  /** The target that was recorded, as the user wrote it. */
  readonly target: string;
  /** The name of the command that the script ran next. */
  nextCall(): string | undefined;
  /** Gives the layout of the registers, so that one of them can be found among all. */
  describe(description: TargetDescription): void;
}

/**
 * The recording of one target, being made or being played. Three kinds of event reach a target's code: received bytes,
 * timeouts and commands. A recording delivers one in each turn of the event loop, and keeps their order. What is sent
 * depends only on that order, and never on real time.
 */
export interface Recording extends Clock {
  /** Only a replay has this. */
  readonly playback?: Playback;
  /** Called for the first connection, and for each attempt to connect again. */
  open(openLine: () => Promise<Link>): Promise<Link>;
  /** `work` is done whatever happens. If the recording has failed by its end, that failure is thrown. */
  perform<T>(caller: Caller, name: string, work: () => Promise<T>): Promise<T>;
}

export function perform<T>(
  recording: Recording | undefined,
  caller: Caller,
  name: string,
  work: () => Promise<T>,
): Promise<T> {
  return recording ? recording.perform(caller, name, work) : work();
}

/** Acknowledgements are no requests, and would double the length of a recording. */
export function isAcknowledgement(bytes: Buffer): boolean {
  return bytes.length === 1 && bytes[0] === 0x2b;
}
