// Packets of GDB's remote serial protocol: `$payload#checksum`. Payloads are byte strings, one character to a byte.

/** Far above any stub's buffer. It bounds what an endless or inflating packet can cost. */
export const MAX_PACKET_BYTES = 1 << 20;

const RUN_LENGTH_BIAS = 29;

function checksum(payload: string): number {
  let sum = 0;
  for (let at = 0; at < payload.length; at++) sum += payload.charCodeAt(at);
  return sum & 0xff;
}

export function frame(payload: string): Buffer {
  return Buffer.from(`$${payload}#${checksum(payload).toString(16).padStart(2, '0')}`, 'latin1');
}

const RESERVED = /[#$}*]/g;
/** With XON and XOFF, which software flow control would take out. */
const RESERVED_OR_FLOW_CONTROL = new RegExp(`[#$}*${String.fromCharCode(0x11, 0x13)}]`, 'g');

export function escapeBinary(data: string, escapesFlowControl = true): string {
  const special = escapesFlowControl ? RESERVED_OR_FLOW_CONTROL : RESERVED;
  return data.replace(special, (character) => `}${String.fromCharCode(character.charCodeAt(0) ^ 0x20)}`);
}

/** Only for payloads that carry binary data: elsewhere `}` is itself. */
export function unescapeBinary(data: string): string {
  return data.replace(/\}(.)/gs, (_, character: string) => String.fromCharCode(character.charCodeAt(0) ^ 0x20));
}

/** Undefined if a run has nothing to repeat, has no valid count, or inflates past the limit. */
export function expandRuns(payload: string): string | undefined {
  let expanded = '';
  let from = 0;
  let last = '';
  for (let star = payload.indexOf('*'); star >= 0; star = payload.indexOf('*', from)) {
    if (star > from) last = payload.charAt(star - 1);
    const repeats = payload.charCodeAt(star + 1) - RUN_LENGTH_BIAS;
    if (last === '' || !(repeats > 0) || expanded.length > MAX_PACKET_BYTES) return undefined;
    expanded += payload.slice(from, star) + last.repeat(repeats);
    from = star + 2;
  }
  return expanded + payload.slice(from);
}

export function toHex(data: Uint8Array | string): string {
  return Buffer.from(data).toString('hex');
}

export function fromHex(digits: string): Buffer | undefined {
  const bytes = Buffer.from(digits, 'hex');
  return bytes.length * 2 === digits.length ? bytes : undefined;
}

export type Frame =
  /** `payload` is as it was on the wire, with its runs and escapes. */
  | { readonly kind: 'packet'; readonly payload: string }
  /** A wrong checksum. `text` is all of it, from the `$`. */
  | { readonly kind: 'damaged'; readonly text: string }
  /** No end within the limit. */
  | { readonly kind: 'oversized' }
  /** Anything between packets: acknowledgements, Ctrl-C, console text, noise. */
  | { readonly kind: 'loose'; readonly text: string };

/** Whether the next byte is the count of a run. A count may itself be `*`. */
function awaitsRunCount(body: string): boolean {
  let stars = 0;
  while (body[body.length - 1 - stars] === '*') stars++;
  return stars % 2 === 1 && stars < body.length;
}

/** Console text such as `$GPGGA*` can look like a packet whose run has the `$` of a stop or of output for its count. */
function eventAfterText(body: string, sum: number | undefined): Frame[] | undefined {
  const start = body.search(/(?<=\*)\$[STWXOF]/);
  const payload = body.slice(start + 1);
  if (start < 0 || checksum(payload) !== sum) return undefined;
  return [
    { kind: 'loose', text: `$${body.slice(0, start)}` },
    { kind: 'packet', payload },
  ];
}

/** Splits a stream of bytes into frames, however it is cut into chunks. */
export class Deframer {
  /** What has come since the last `$`; undefined between packets. */
  private body: string | undefined;
  /** The checksum's digits so far; undefined before the `#`. */
  private digits: string | undefined;

  get isInsidePacket(): boolean {
    return this.body !== undefined;
  }

  /** Gives up on a packet that has begun and not ended. Returns its text, which may have been console output. */
  abandon(): string {
    const text = this.body === undefined ? '' : `$${this.body}${this.digits === undefined ? '' : `#${this.digits}`}`;
    this.body = undefined;
    this.digits = undefined;
    return text;
  }

  push(bytes: Buffer): Frame[] {
    const frames: Frame[] = [];
    for (const [piece] of bytes.toString('latin1').matchAll(/[$#]|[^$#]+/g)) {
      // The protocol forbids `$` as a count, but the gdbstub library, in probe-rs and others, sends it for a run of eight.
      const isCount = piece === '$' && this.digits === undefined && awaitsRunCount(this.body ?? '');
      if (piece !== '$' || isCount) this.take(piece, frames);
      else {
        if (this.body !== undefined) frames.push({ kind: 'loose', text: this.abandon() });
        this.body = '';
      }
    }
    return frames;
  }

  private take(piece: string, frames: Frame[]): void {
    if (this.body === undefined) frames.push({ kind: 'loose', text: piece });
    else if (this.digits !== undefined) {
      const received = this.digits + piece;
      this.digits = received.slice(0, 2);
      if (received.length < 2) return;
      const sum = fromHex(this.digits)?.[0];
      if (sum === checksum(this.body)) frames.push({ kind: 'packet', payload: this.body });
      else frames.push(...(eventAfterText(this.body, sum) ?? [{ kind: 'damaged', text: this.abandon() }]));
      this.abandon();
      if (received.length > 2) frames.push({ kind: 'loose', text: received.slice(2) });
    } else if (piece === '#') this.digits = '';
    else if (this.body.length + piece.length <= MAX_PACKET_BYTES) this.body += piece;
    else {
      this.abandon();
      frames.push({ kind: 'oversized' });
    }
  }
}
