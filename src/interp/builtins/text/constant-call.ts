import type { Interp } from '../../interp.js';
import { text, type Value } from '../../values/value.js';

/** Whether the running command has `value` written out as its word at `position`, where tclsh would compile it. */
export function hasConstantAt({ activation }: Interp, position: number, value: Value): boolean {
  const word = activation?.mayInline ? activation.command?.words[position] : undefined;
  return word?.kind === 'literal' && text(word.value) === text(value);
}
