import { TclDouble, WrittenDouble } from '../../values/double.js';
import { parseNumber } from '../../values/numbers.js';
import type { Value } from '../../values/value.js';
import type { Builder, Operand } from './builder.js';

// Between two operators a double stays unboxed, in a temporary of its own: the operand's `float`. The operand itself is
// then null.

/** NaN for anything but a parsed integer or a double, so the operator falls back to the cold tier's function. */
function floatOf(value: Value): number {
  if (typeof value === 'number') return value;
  const parsed = typeof value === 'string' ? parseNumber(value) : value;
  return parsed instanceof TclDouble ? parsed.value : Number.NaN;
}

/** Code for `floatOf` an operand. */
export function floatIn(builder: Builder, { code, literal, float }: Operand): string {
  if (literal !== undefined) return builder.constant(floatOf(literal));
  const ofValue = `typeof ${code}==='number'?+${code}:${code} instanceof ${builder.constant(TclDouble)}?${code}.value:+${builder.apply(floatOf, code)}`;
  return float ? `(${code}===null?${float}:${ofValue})` : `(${ofValue})`;
}

export function newDouble(builder: Builder, float: string): string {
  return `new ${builder.constant(TclDouble)}(${float})`;
}

/** Code for an operand as a value. */
export function boxed(builder: Builder, { code, float }: Operand): string {
  return float ? `(${code}===null?${newDouble(builder, float)}:${code})` : code;
}

/** A word such as `0.25` is read once. Its spelling has to be the one that the double would have anyway. */
export function asWrittenDouble(value: Value): TclDouble | undefined {
  if (typeof value !== 'string' || !/^-?\d{1,15}\.\d{1,15}$/.test(value)) return undefined;
  const double = new WrittenDouble(Number(value));
  return double.toString() === value ? double : undefined;
}
