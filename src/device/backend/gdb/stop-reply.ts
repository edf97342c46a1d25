import type { FileCall } from '../backend.js';
import { Signal, type StopEvent } from '../stop-event.js';
import { fromHex } from './framing.js';

/** A stop, with the fields that only the protocol has. */
export type StopReply = StopEvent & {
  readonly thread?: string | undefined;
  /** The registers that came with the stop, by number. */
  readonly registers?: ReadonlyMap<number, Buffer>;
};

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

/** By a field of the mock's own. */
export function isStopInPast(payload: string): boolean {
  return payload.includes('inpast:');
}

/** The firmware's call to the host. Hex data may begin with `F` too. */
export function isCallRequest(payload: string): boolean {
  return /^F[a-f]*[g-wyz][a-z]*(?:,|$)/.test(payload);
}

/** For a payload that `isCallRequest`. A string is an address and a length, with a slash between them. */
export function parseCallRequest(payload: string): FileCall {
  const [name = '', ...fields] = payload.slice(1).split(/[,/]/);
  const parse = (field: string): bigint => (field[0] === '-' ? -BigInt(`0x${field.slice(1)}`) : BigInt(`0x${field}`));
  return { name, args: fields.every((field) => /^-?[\da-f]{1,16}$/i.test(field)) ? fields.map(parse) : undefined };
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
  if (payload.includes('replaylog:begin'))
    return { kind: 'stopped', signal: Signal.none, thread, registers, isAtStart: true };
  return { kind: 'stopped', signal, thread, watched, registers };
}
