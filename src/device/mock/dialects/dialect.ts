import { toHex } from '../../backend/gdb/framing.js';
import type { Halt, MockCore } from '../mock-core.js';
import { BAD_REQUEST, type Handler, PASS, type Route } from '../routes.js';
import type { Simulation } from '../simulation.js';

/** What a dialect's quirks can reach. */
export interface StubParts {
  readonly core: MockCore;
  readonly simulation: Simulation;
  readonly wire: { transmit(bytes: Buffer): void };
  /** A Ctrl-C has come while the core was halted. */
  hasLateInterrupt: boolean;
  /** For a packet that would bring the real stub down. */
  die(): undefined;
}

/** How one real stub behaves. It is written from that stub's source, and owes nothing to the client's profile of it. */
export interface Dialect {
  /** The reply to `qSupported`, less the offer of a description. */
  readonly greeting: string;
  readonly describesCore: boolean;
  /** A longer packet vanishes. */
  readonly maxPayload: number;
  readonly maxRead: number;
  /** What it sends for a bad checksum. */
  readonly rejection: string;
  readonly diesAtNak: boolean;
  /** The sound packets whose checksum it gets wrong. */
  readonly failsChecksum?: RegExp;
  readonly compressesRuns: boolean;
  /** It sends a run of eight with `$` for the count, which the protocol forbids. */
  readonly countsRunsWithDollar?: boolean;
  /** The packets that it does not know. */
  readonly lacks: RegExp;
  readonly trapSizeRadix: number;
  readonly whileRunning: 'hears nothing' | 'hears Ctrl-C' | 'halts at any byte' | 'serves packets';
  readonly stopFields: readonly ('pc' | 'thread')[];
  readonly repeatsStepStop: boolean;
  /** Ctrl-C draws a stop reply even from a halted core. */
  readonly alwaysAnswersInterrupt?: boolean;
  readonly flashing: 'at once' | 'writes when done' | 'erases and writes when done';
  readonly resetsAfterFlashing: boolean;
  monitor(line: string, stub: StubParts): string | readonly string[];
  /** The packets that end a run, in place of the `usual` one. */
  reportStop?(halt: Halt, usual: string, stub: StubParts): readonly string[];
  /** Tried before all other routes. */
  quirks?(stub: StubParts): Route[];
}

/** A route that does something, and then lets the packet be handled as usual. */
export function first(effect: () => void): Handler {
  return () => {
    effect();
    return PASS;
  };
}

export function printed(text: string | Uint8Array): string {
  return `O${toHex(text)}`;
}

/** Monitor commands that print through `O` packets. `resets` reset the core, and `texts` are what others print. */
export function monitorWith(
  resets: readonly string[],
  texts: Readonly<Record<string, string>> = {},
  unknown = BAD_REQUEST,
): Dialect['monitor'] {
  const known = new Map(Object.entries({ help: [...Object.keys(texts), ...resets].join('\n'), ...texts }));
  return (line, { core }) => {
    if (resets.includes(line)) {
      core.reset();
      return 'OK';
    }
    return known.has(line) ? [printed(`${known.get(line)}\n`), 'OK'] : [printed('unknown command\n'), unknown];
  };
}

/** The mock as itself. */
export const plain: Dialect = {
  greeting: 'PacketSize=1000',
  describesCore: true,
  maxPayload: 0x1000,
  maxRead: 0x800,
  rejection: '-',
  diesAtNak: false,
  compressesRuns: true,
  lacks: /^$/,
  trapSizeRadix: 16,
  whileRunning: 'hears Ctrl-C',
  stopFields: ['pc'],
  repeatsStepStop: false,
  flashing: 'at once',
  resetsAfterFlashing: true,
  monitor: monitorWith(['reset', 'reset halt']),
};
