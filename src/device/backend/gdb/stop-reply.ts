import { fromHex } from './framing.js';

/** GDB's own signal numbers, which are the same for every target. */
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

export type StopReply =
  | {
      readonly kind: 'stopped';
      readonly signal: number;
      readonly thread: string | undefined;
      /** The data address, if a watchpoint caused the stop. */
      readonly watched: bigint | undefined;
      /** The registers that came with the stop, by number. */
      readonly registers: ReadonlyMap<number, Buffer>;
    }
  | { readonly kind: 'exited'; readonly code: number }
  | { readonly kind: 'killed'; readonly signal: number };

/** Stubs pad a thread's number in one packet and not in another. */
export function normalThread(id: string): string {
  return id
    .replace(/^p.*\./, '')
    .replace(/^0+(?=.)/, '')
    .toLowerCase();
}

export function isStopReply(payload: string): boolean {
  return /^(?:[STX][\da-fA-F]{2}|W[\da-fA-F])/.test(payload);
}

/** The firmware's call to the host. Hex data may begin with `F` too. */
export function isCallRequest(payload: string): boolean {
  return /^F[a-f]*[g-wyz][a-z]*(?:,|$)/.test(payload);
}

/** For a payload that `isStopReply`. Fields that we do not know, or cannot read, are passed over. */
export function parseStopReply(payload: string): StopReply {
  if (payload[0] === 'W') return { kind: 'exited', code: Number.parseInt(payload.slice(1), 16) };
  const signal = Number.parseInt(payload.slice(1, 3), 16);
  if (payload[0] === 'X') return { kind: 'killed', signal };
  const registers = new Map<number, Buffer>();
  let thread: string | undefined;
  let watched: bigint | undefined;
  for (const field of payload.slice(3).split(';')) {
    const [name = '', value = ''] = field.split(':');
    const bytes = /^[\da-f]+$/i.test(name) ? fromHex(value) : undefined;
    if (bytes) registers.set(Number.parseInt(name, 16), bytes);
    else if (name === 'thread') thread = normalThread(value);
    else if (/^[ra]?watch$/.test(name) && /^[\da-f]+$/i.test(value)) watched = BigInt(`0x${value}`);
  }
  return { kind: 'stopped', signal, thread, watched, registers };
}

/** A stop that the stub has not put in words. */
export function stoppedBy(signal: number): StopReply {
  return { kind: 'stopped', signal, thread: undefined, watched: undefined, registers: new Map() };
}
