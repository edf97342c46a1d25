// What the bytes sent to a stub ask of it, whichever packet says so and however that is escaped.
import { plural, quote } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { fromHex, unescapeBinary } from '../gdb/framing.js';
import { normalThread } from '../gdb/stop-reply.js';

interface Range {
  readonly address: bigint;
  readonly length: number;
}

export interface Write extends Range {
  readonly kind: 'write' | 'write flash' | 'erase flash';
  /** Empty for an erase. */
  readonly bytes: Buffer;
}

export interface RegisterWrite {
  readonly kind: 'write registers';
  /** Undefined for all that `G` holds. */
  readonly number: number | undefined;
  readonly digits: string;
}

type Meaning =
  | Write
  | RegisterWrite
  | ({ readonly kind: 'read' } & Range)
  | ({ readonly kind: 'crc' } & Range)
  | ({ readonly kind: 'insert' | 'remove'; readonly type: number } & Range)
  | { readonly kind: 'read registers'; readonly number: number | undefined }
  | { readonly kind: 'document'; readonly name: string; readonly offset: number; readonly length: number }
  | { readonly kind: 'select' | 'step'; readonly thread: string | undefined }
  /** `return` ends a call to the host, and the firmware goes on. */
  | { readonly kind: 'continue' | 'return' | 'interrupt' | 'detach' | 'reset' | 'finish flash' }
  /** A `command` is the script's own `monitor` or `packet`. A `query` is anything else that pmemsh asks. */
  | { readonly kind: 'greeting' | 'command' | 'query' | 'input' | 'nak' };

/** `text` is the packet's payload, or the bytes if they are no packet. */
export type Request = Meaning & { readonly text: string };

const SHOWN_CHARACTERS = 60;
const SHOWN_BYTES = 16;
const WATCHPOINTS = ['a write', 'a read', 'an access'];

const integer = (digits: string): number => Number.parseInt(digits, 16);
const range = (address: string, length: string): Range => ({
  address: BigInt(`0x${address}`),
  length: integer(length),
});
const binary = (data: string): Buffer => Buffer.from(unescapeBinary(data), 'latin1');

function write(kind: Write['kind'], address: string, bytes: Buffer | undefined): Write | undefined {
  return bytes?.length ? { kind, address: BigInt(`0x${address}`), length: bytes.length, bytes } : undefined;
}

type Fields = [string, string, string, string];

/** `HEX` stands for a number. */
const PACKETS = Object.entries<(...fields: Fields) => Meaning | undefined>({
  'm(HEX),(HEX)': (address, length) => ({ kind: 'read', ...range(address, length) }),
  'g|p(HEX)': (number) => ({ kind: 'read registers', number: number ? integer(number) : undefined }),
  '(?:G|P(HEX)=)([\\da-fA-Fx]+)': (number, digits) => ({
    kind: 'write registers',
    number: number ? integer(number) : undefined,
    digits,
  }),
  'M(HEX),HEX:(.*)': (address, digits) => write('write', address, fromHex(digits)),
  'X(HEX),HEX:(.*)': (address, data) => write('write', address, binary(data)),
  '([Zz])([0-4]),(HEX),(HEX)': (letter, type, address, size) => ({
    kind: letter === 'Z' ? 'insert' : 'remove',
    type: Number(type),
    ...range(address, size),
  }),
  'b?c|vCont;c(?::[^;]+)?': () => ({ kind: 'continue' }),
  'b?s|vCont;s(?::([^;]+))?': (thread) => ({ kind: 'step', thread: thread ? normalThread(thread) : undefined }),
  'F-?HEX(?:,.*)?': () => ({ kind: 'return' }),
  'k|D(?:;HEX)?': () => ({ kind: 'detach' }),
  'Hg(.+)': (thread) => ({ kind: 'select', thread: /^(?:0|-1)$/.test(thread) ? undefined : normalThread(thread) }),
  'qCRC:(HEX),(HEX)': (address, length) => ({ kind: 'crc', ...range(address, length) }),
  'vFlashWrite:(HEX):(.*)': (address, data) => write('write flash', address, binary(data)),
  'vFlashErase:(HEX),(HEX)': (address, length) => ({
    kind: 'erase flash',
    ...range(address, length),
    bytes: Buffer.alloc(0),
  }),
  vFlashDone: () => ({ kind: 'finish flash' }),
  'qSupported.*': () => ({ kind: 'greeting' }),
  'qXfer:(.*):(HEX),(HEX)': (name, offset, length) => ({
    kind: 'document',
    name,
    offset: integer(offset),
    length: integer(length),
  }),
}).map(([pattern, parse]) => [new RegExp(`^(?:${pattern.replaceAll('HEX', '[\\da-fA-F]+')})$`, 's'), parse] as const);

function monitorLine(payload: string): string | undefined {
  return payload.startsWith('qRcmd,') ? fromHex(payload.slice('qRcmd,'.length))?.toString() : undefined;
}

function meaningOf(payload: string, command: string): Meaning {
  for (const [pattern, parse] of PACKETS) {
    const match = pattern.exec(payload);
    const meaning = match && parse(...(match.slice(1) as Fields));
    if (meaning) return meaning;
  }
  const line = monitorLine(payload);
  if (command === 'packet' ? !isFence(payload) : command === 'monitor' && line !== undefined)
    return { kind: 'command' };
  const isReset = line === undefined ? /^(?:vRun;|R[\da-f]*$)/.test(payload) : /reset/i.test(line);
  return { kind: isReset ? 'reset' : 'query' };
}

/** The request with which a client gets back in step after a fault of the line. */
export function isFence(payload: string): boolean {
  return payload === 'vMustReplyEmpty';
}

/** `command` is the name of the command that began last. */
export function parseRequest(bytes: Buffer, isUart: boolean, command: string): Request {
  const text = bytes.toString('latin1');
  if (isUart) return { kind: 'input', text };
  if (text[0] !== '$') return { kind: text === '\x03' ? 'interrupt' : text === '-' ? 'nak' : 'input', text };
  const payload = text.slice(1, -3);
  return { ...meaningOf(payload, command), text: payload };
}

export function isWrite(request: Request): request is Request & Write {
  return 'bytes' in request;
}

export function isResume({ kind }: Request): boolean {
  return kind === 'continue' || kind === 'step' || kind === 'return';
}

export function isBackward(request: Request): boolean {
  return isResume(request) && request.text[0] === 'b';
}

export function isPacket({ kind }: Request): boolean {
  return kind !== 'interrupt' && kind !== 'nak' && kind !== 'input';
}

/** Whether it changes the target, so that every replay must make it, in its order. Breakpoints count at each resume. */
export function hasEffect({ kind }: Request): boolean {
  return !/^(?:read|read registers|crc|insert|remove|document|select|greeting|query|nak)$/.test(kind);
}

/** The same for a software and a hardware breakpoint, since the choice is not the script's. */
export function breakpointName({ type, address, length }: Range & { readonly type: number }): string {
  const access = WATCHPOINTS[type - 2];
  return `${access ? `${access} watchpoint of ${plural(length, 'byte')}` : 'a breakpoint'} at ${hex(address)}`;
}

/** A write without its first `count` bytes. */
export function restOf({ kind, address, length, bytes }: Write, count: number): Write {
  return { kind, address: address + BigInt(count), length: length - count, bytes: bytes.subarray(count) };
}

export function describeWrite({ kind, address, length, bytes }: Write): string {
  if (kind === 'erase flash') return `erases ${plural(length, 'byte')} of flash at ${hex(address)}`;
  const shown = bytes.toString('hex', 0, SHOWN_BYTES).replace(/..(?=.)/g, '$& ') + (length > SHOWN_BYTES ? ' ...' : '');
  return `writes ${shown} ${kind === 'write' ? 'at' : 'to flash at'} ${hex(address)}`;
}

/** For a message, after "the recording" or "this run". */
export function describeRequest(request: Request): string {
  if (isWrite(request)) return describeWrite(request);
  const line = monitorLine(request.text);
  switch (request.kind) {
    case 'read':
      return `reads ${plural(request.length, 'byte')} at ${hex(request.address)}`;
    case 'insert':
    case 'remove':
      return `${request.kind}s ${breakpointName(request)}`;
    case 'continue':
      return isBackward(request) ? 'runs backwards' : 'resumes';
    case 'step':
      if (isBackward(request)) return 'steps back';
      return request.thread ? `steps thread ${request.thread}` : 'steps';
    case 'interrupt':
      return 'halts the target';
    case 'detach':
      return 'leaves the target running';
    case 'reset':
      return 'resets the target';
    case 'input':
      return `sends the input ${quote(request.text, SHOWN_CHARACTERS)}`;
    default:
      return `sends the ${line === undefined ? 'packet' : 'monitor command'} ${quote(line ?? request.text, SHOWN_CHARACTERS)}`;
  }
}
