import { Signal } from '../../backend/stop-event.js';
import type { Stop } from '../../target/stop.js';

/** What went wrong in a core, as far as it has kept a record. */
export interface Fault {
  readonly cause: string;
  /** The name of the exception that it is handling. */
  readonly exception?: string | undefined;
  /** Of the instruction that faulted. */
  readonly pc?: bigint | undefined;
  /** What the instruction tried to reach. */
  readonly address?: bigint | undefined;
  /** The status registers, and each of their bits. */
  readonly registers?: Readonly<Record<string, bigint>>;
  readonly bits?: Readonly<Record<string, boolean>>;
  /** What the rest cannot say, or why a part is missing. */
  readonly note?: string | undefined;
}

export const NO_FAULT = 'none';

const SIGNAL_CAUSES = new Map<number | undefined, string>([
  [Signal.illegal, 'undefined instruction'],
  [Signal.abort, 'abort'],
  [Signal.arithmetic, 'arithmetic error'],
  [Signal.bus, 'bus fault'],
  [Signal.segment, 'invalid memory access'],
]);

/** For a core whose stub says no more than a signal. */
export function faultOfStop({ reason, signal, pc }: Stop): Fault {
  const cause = reason === 'fault' ? SIGNAL_CAUSES.get(signal) : undefined;
  return cause ? { cause, pc } : { cause: NO_FAULT };
}
