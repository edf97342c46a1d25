/** GDB's signal numbers, which are the same for every target. */
export const Signal = {
  none: 0,
  interrupt: 2,
  illegal: 4,
  trap: 5,
  abort: 6,
  arithmetic: 8,
  bus: 10,
  segment: 11,
  stop: 17,
} as const;

export const STOP_REASONS = [
  'breakpoint',
  'watchpoint',
  'step',
  'halt',
  'reset',
  'fault',
  'signal',
  'exit',
  'start',
] as const;

/** Why a core is halted, as the user is told. */
export type StopReason = (typeof STOP_REASONS)[number];

/** How a run or a step ended, as the backend saw it. */
export type StopEvent =
  | {
      readonly kind: 'stopped';
      readonly signal: number;
      /** The index of the core that stopped, if the target says. */
      readonly core?: number | undefined;
      /** The data address, if a watchpoint caused the stop. */
      readonly watched?: bigint | undefined;
      /** Going backwards has come to the start of history. There is then no signal. */
      readonly isAtStart?: boolean | undefined;
    }
  | {
      readonly kind: 'exited';
      readonly code: number;
      /** The core has only stopped at its call to exit, and can be examined. */
      readonly isStillHalted?: boolean;
    }
  | { readonly kind: 'killed'; readonly signal: number };

/**
 * The target is halted for an unknown reason: the line lost the request or the reply, or a stray byte halted it. Only
 * the pc can tell what it did.
 */
export interface UnconfirmedStop {
  readonly kind: 'unconfirmed';
  readonly wasAcknowledged: boolean;
  /** It reported an interrupt, so it had been running. */
  readonly wasRunning: boolean;
}

export function stoppedBy(signal: number): StopEvent {
  return { kind: 'stopped', signal };
}
