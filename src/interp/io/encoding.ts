/** Turns characters into byte strings and back. */
export interface Encoding {
  readonly name: string;
  encode(characters: string): string;
  decode(bytes: string): string;
  /** The bytes of the character at `at`; absent where that is always one. */
  width?(bytes: string, at: number): number;
  /** Only where the meaning of a byte depends on those before it. A channel keeps one for each direction. */
  newShiftState?(): ShiftState;
}

/** The shift state of a stateful encoding. */
export interface ShiftState {
  state: number;
  encode(characters: string): string;
  /** The bytes that end the output. */
  finish(): string;
  decode(bytes: string): string;
  /** Where the first `count` whole characters from `start` end. It leaves the state as it is. */
  span(bytes: string, start: number, end: number, count: number): number;
}
