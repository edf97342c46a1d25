import type { Encoding, ShiftState } from './encoding.js';
import { UTF8 } from './encodings.js';
import type { Translation } from './input-buffer.js';

/**
 * What a channel has yet to send. Text is translated and encoded only when its bytes are needed, and then all at once.
 */
export class OutputBuffer {
  private encoded = '';
  private characters = '';
  private encoding = UTF8;
  private shifts: ShiftState | undefined = undefined;
  private translation: Translation = 'lf';

  /** A lower bound on the number of bytes. Zero only if there are none. */
  get leastLength(): number {
    return this.encoded.length + this.characters.length;
  }

  get bytes(): string {
    this.encode();
    return this.encoded;
  }

  set bytes(bytes: string) {
    this.encoded = bytes;
    this.characters = '';
  }

  add(characters: string, encoding: Encoding, translation: Translation): void {
    if (encoding !== this.encoding || translation !== this.translation) {
      this.encode();
      if (encoding !== this.encoding) this.changeTo(encoding);
      this.translation = translation;
    }
    this.characters += characters;
  }

  private changeTo(encoding: Encoding): void {
    this.encoded += this.shifts?.finish() ?? '';
    this.encoding = encoding;
    this.shifts = encoding.newShiftState?.();
  }

  /** Adds what the encoding needs at its end, and then `last`. */
  end(last: string): void {
    this.encode();
    this.changeTo(UTF8);
    this.encoded += last;
  }

  private encode(): void {
    const { characters, translation } = this;
    if (characters === '') return;
    this.characters = '';
    this.encoded += (this.shifts ?? this.encoding).encode(
      translation === 'lf' ? characters : characters.replaceAll('\n', translation === 'cr' ? '\r' : '\r\n'),
    );
  }
}
