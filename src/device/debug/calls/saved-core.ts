import type { RegisterInfo } from '../../backend/description.js';
import type { Core } from '../../target/core.js';
import type { Activation } from '../stack/activation.js';

/** A handler that a call has left the core in. */
export interface Handler {
  /** Its outermost function. */
  readonly activation: Activation;
  /** Undefined if the exception's frame cannot be read, as after a stack overflow. */
  readonly interrupted: Activation | undefined;
}

/** A core as it was before a call, and what its architecture needs in order to get back there. */
export interface SavedCore {
  /** Where faults lead, the likeliest first. */
  readonly faultHandlers: readonly bigint[];
  /** Whether the core has faulted since. `isAtHandler`: it is at the start of one of those. */
  hasFaulted(isAtHandler: boolean): Promise<boolean>;
  /** Ends the exceptions that have begun since, innermost first. The core may run, but no further than `landing`. */
  leave(handlers: readonly Handler[], landing: bigint): Promise<void>;
  restore(): Promise<void>;
}

/** Returns what puts these registers back, in this order. It writes only those that have changed. */
export async function saveRegisters(
  { registers }: Core,
  wanted: readonly (RegisterInfo | undefined)[],
): Promise<() => Promise<void>> {
  const saved = await registers.readMany([...new Set(wanted)].filter((register) => register !== undefined));
  return async () => {
    const now = await registers.readMany([...saved.keys()]);
    for (const [register, value] of saved) if (now.get(register) !== value) await registers.write(register, value);
  };
}
