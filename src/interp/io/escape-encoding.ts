import { TclError } from '../values/completion.js';
import type { Encoding, ShiftState } from './encoding.js';

/** An encoding, such as ISO-2022-JP, that moves between others by escape sequences. It begins and ends in the first. */
export interface Scheme {
  readonly opening: string;
  readonly closing: string;
  readonly sets: readonly (readonly [sequence: string, load: () => Encoding])[];
}

class SchemeState implements ShiftState {
  /** The index of the current character set. */
  state = 0;
  private hasBegun = false;
  /** With the set that each selects, if it selects one. */
  private readonly sequences: (readonly [string, number | undefined])[];

  constructor(private readonly scheme: Scheme) {
    const selectors = scheme.sets.map(([sequence], index) => [sequence, index] as const);
    const marks = [scheme.opening, scheme.closing].map((mark) => [mark, undefined] as const);
    this.sequences = [...marks, ...selectors].filter(([sequence]) => sequence !== '');
  }

  private setAt(index: number): Encoding {
    const set = (this.scheme.sets[index] as Scheme['sets'][number])[1]();
    if (set.newShiftState) throw new TclError(`encoding "${set.name}" cannot be part of another`);
    return set;
  }

  private shiftTo(index: number): string {
    if (index < 0 || index === this.state) return '';
    this.state = index;
    return this.scheme.sets[index]?.[0] ?? '';
  }

  encode(characters: string): string {
    let bytes = this.hasBegun ? '' : this.scheme.opening;
    this.hasBegun = true;
    for (const character of characters.split('')) {
      const holds = (index: number): boolean =>
        this.setAt(index).decode(this.setAt(index).encode(character)) === character;
      if (!holds(this.state)) bytes += this.shiftTo(this.scheme.sets.findIndex((_, index) => holds(index)));
      bytes += this.setAt(this.state).encode(character);
    }
    return bytes;
  }

  finish(): string {
    return this.hasBegun ? this.shiftTo(0) + this.scheme.closing : '';
  }

  /** Passes up to `count` characters to `take`. Returns where they end, or where a cut sequence begins. */
  private walk(bytes: string, start: number, end: number, count: number, take?: (sequence: string) => void): number {
    const longest = Math.max(...this.sequences.map(([sequence]) => sequence.length));
    let at = start;
    for (let left = count; left > 0 && at < end; ) {
      const isEscape = this.sequences.some(([sequence]) => sequence[0] === bytes[at]);
      const found = isEscape ? this.sequences.find(([sequence]) => bytes.startsWith(sequence, at)) : undefined;
      // As in Tcl, an unknown sequence is taken to be as long as the longest.
      const width = isEscape ? (found?.[0].length ?? longest) : (this.setAt(this.state).width?.(bytes, at) ?? 1);
      if (at + width > end) break;
      if (!isEscape) {
        take?.(bytes.slice(at, at + width));
        left--;
      }
      this.state = found?.[1] ?? this.state;
      at += width;
    }
    return at;
  }

  decode(bytes: string): string {
    let characters = '';
    this.walk(bytes, 0, bytes.length, Infinity, (sequence) => {
      characters += this.setAt(this.state).decode(sequence);
    });
    return characters;
  }

  span(bytes: string, start: number, end: number, count: number): number {
    const { state } = this;
    const stop = this.walk(bytes, start, end, count);
    this.state = state;
    return stop;
  }
}

export function escapeEncoding(name: string, scheme: Scheme): Encoding {
  const newShiftState = (): ShiftState => new SchemeState(scheme);
  return {
    name,
    newShiftState,
    decode: (bytes) => newShiftState().decode(bytes),
    encode(characters): string {
      const shifts = newShiftState();
      return shifts.encode(characters) + shifts.finish();
    },
  };
}
