import type { Encoding, ShiftState } from './encoding.js';
import { UTF8 } from './encodings.js';
import { isAscii } from './utf8.js';

export type Translation = 'auto' | 'lf' | 'cr' | 'crlf';

/** Bytes that a channel has read ahead. They are decoded only when taken, so its settings may change at any time. */
export class InputBuffer {
  translation: Translation = 'auto';
  eofCharacter = '';
  /** The next byte is the end-of-file character, and a read has met it. */
  isAtEofCharacter = false;

  private codec = UTF8;
  private shifts: ShiftState | undefined = undefined;
  private lineFeed = '\n';
  private carriageReturn = '\r';
  /** The bytes of an ASCII character. */
  private unit = 1;
  private bytes = '';
  private at = 0;
  /** True if the whole buffer is ASCII, so that lines need no check of their own. */
  private isAscii = true;
  private hasCarriageReturn = false;
  /** The last line ended in a carriage return at the end of the buffer, whose line feed may yet come. */
  private sawCarriageReturn = false;

  get encoding(): Encoding {
    return this.codec;
  }

  set encoding(encoding: Encoding) {
    this.codec = encoding;
    this.shifts = encoding.newShiftState?.();
    this.lineFeed = this.bytesOf('\n');
    this.carriageReturn = this.bytesOf('\r');
    this.unit = this.lineFeed.length;
  }

  private bytesOf(control: string): string {
    return this.shifts ? control : this.codec.encode(control);
  }

  get length(): number {
    return this.bytes.length - this.at;
  }

  /** A line has ended in a carriage return, and its line feed may be the next byte to come. */
  get awaitsLineFeed(): boolean {
    return this.sawCarriageReturn;
  }

  add(bytes: string): void {
    const rest = this.bytes.slice(this.at);
    this.isAscii = (this.isAscii || isAscii(rest)) && isAscii(bytes);
    this.hasCarriageReturn = (this.hasCarriageReturn && rest.includes('\r')) || bytes.includes('\r');
    // Unlike `+`, this makes a flat string, and every line is cut from it.
    this.bytes = rest.length < bytes.length ? [rest, bytes].join('') : rest + bytes;
    this.at = 0;
    this.skipLineFeed();
  }

  /** Empties the buffer and returns what it held. */
  clear(): string {
    const rest = this.bytes.slice(this.at);
    this.bytes = '';
    this.at = 0;
    this.sawCarriageReturn = false;
    this.isAtEofCharacter = false;
    return rest;
  }

  private skipLineFeed(): void {
    if (!this.sawCarriageReturn || this.length < this.lineFeed.length) return;
    this.sawCarriageReturn = false;
    if (this.translation === 'auto' && this.bytes.startsWith(this.lineFeed, this.at)) this.at += this.lineFeed.length;
  }

  /** Where `needle` next stands on a character's boundary before `end`, or else `end`. */
  private find(needle: string, end: number): number {
    const within = end === this.bytes.length ? this.bytes : this.bytes.slice(0, end);
    let found = within.indexOf(needle, this.at);
    while (this.unit > 1 && found >= 0 && (found - this.at) % this.unit !== 0)
      found = within.indexOf(needle, found + 1);
    return found < 0 ? end : found;
  }

  private end(): number {
    const { length } = this.bytes;
    return this.eofCharacter ? this.find(this.bytesOf(this.eofCharacter), length) : length;
  }

  private take(stop: number): string {
    const bytes = this.bytes.slice(this.at, stop);
    this.at = stop;
    return this.isPlain ? bytes : (this.shifts ?? this.codec).decode(bytes);
  }

  /** Decoding is the identity. */
  private get isPlain(): boolean {
    return this.isAscii && this.codec === UTF8;
  }

  /** The next whole line. With `isLast` no more bytes will come, and what is left counts as one. */
  takeLine(isLast: boolean): string | undefined {
    const { translation, lineFeed, carriageReturn } = this;
    this.skipLineFeed();
    const end = this.end();
    const ending =
      translation === 'cr' ? carriageReturn : translation === 'crlf' ? carriageReturn + lineFeed : lineFeed;
    const endingAt = this.find(ending, end);
    const stop = translation === 'auto' && this.hasCarriageReturn ? this.find(carriageReturn, endingAt) : endingAt;
    if (stop === end) {
      this.isAtEofCharacter = end < this.bytes.length;
      return (isLast || this.isAtEofCharacter) && end > this.at ? this.take(end) : undefined;
    }
    const line = this.take(stop);
    this.at += ending.length;
    this.sawCarriageReturn = stop < endingAt;
    this.skipLineFeed();
    return line;
  }

  /** Where the first `count` whole characters end. */
  private span(count: number, end: number, isLast: boolean): number {
    const { bytes, codec } = this;
    if (this.shifts) return this.shifts.span(bytes, this.at, end, count);
    if (!codec.width || this.isPlain) return Math.min(end, this.at + count);
    // UTF-8 is self-synchronising, so only its last character needs a look.
    let stop = codec === UTF8 && count >= end - this.at ? Math.max(this.at, end - 3) : this.at;
    for (let left = count; left > 0 && stop < end; left--) {
      const width = codec.width(bytes, stop);
      if (stop + width > end) return isLast ? end : stop;
      // Four bytes make two of Tcl's characters.
      if (width === 4 && --left === 0 && stop > this.at) break;
      stop += width;
    }
    return stop;
  }

  /** Up to `count` characters; none only when it takes more bytes to make one. */
  takeCharacters(count: number, isLast: boolean): string {
    this.skipLineFeed();
    const end = this.end();
    const isFinal = isLast || end < this.bytes.length;
    const characters = this.translate(this.take(this.span(count, end, isFinal)), isFinal);
    if (characters === '') this.isAtEofCharacter = end < this.bytes.length;
    return characters;
  }

  /** All the characters that could be taken now. They stay in the buffer. */
  peekCharacters(isLast: boolean): string {
    const { at, sawCarriageReturn, isAtEofCharacter, shifts } = this;
    const state = shifts?.state ?? 0;
    const characters = this.takeCharacters(this.length, isLast);
    Object.assign(this, { at, sawCarriageReturn, isAtEofCharacter });
    if (shifts) shifts.state = state;
    return characters;
  }

  private translate(characters: string, isFinal: boolean): string {
    if (this.translation === 'lf' || !this.hasCarriageReturn || !characters.includes('\r')) return characters;
    if (this.translation === 'cr') return characters.replaceAll('\r', '\n');
    const isCut = characters.endsWith('\r');
    if (this.translation === 'auto') {
      this.sawCarriageReturn = isCut;
      return characters.replace(/\r\n?/g, '\n');
    }
    let whole = characters;
    if (isCut && this.bytes.startsWith(this.lineFeed, this.at)) whole += this.take(this.at + this.lineFeed.length);
    else if (isCut && !isFinal && this.length < this.lineFeed.length) {
      this.at -= this.carriageReturn.length;
      whole = whole.slice(0, -1);
    }
    return whole.replaceAll('\r\n', '\n');
  }
}
