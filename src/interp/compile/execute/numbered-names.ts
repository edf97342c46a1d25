import { text, type Value } from '../../values/value.js';

const MAX_NUMBER = 1023;

/**
 * Makes the words that are written like `reg$i`. They are usually keys, and V8 takes longer to hash a new string than
 * to look it up, so those with a small number are made only once.
 */
export class NumberedNames {
  private known: (string | undefined)[] | undefined = undefined;

  constructor(private readonly stem: string) {}

  with(suffix: Value): string {
    if (typeof suffix !== 'number' || suffix < 0 || suffix > MAX_NUMBER) return this.stem + text(suffix);
    this.known ??= new Array(MAX_NUMBER + 1);
    this.known[suffix] ??= this.stem + text(suffix);
    return this.known[suffix];
  }
}
