import { TclError } from './completion.js';
import { asInt32, looksLikeBadOctal } from './numbers.js';
import { plainInteger, text, type Value } from './value.js';

const FROM_END = /^end([+-])(\S.*)$/s;
const SUM = /^(\s*[+-]?\w+)([+-])(\S.*)$/s;

/** Reads a list or string index such as `3`, `end-1` or `2+1`, where `end` stands for `last`. */
export function asIndex(value: Value, last: number): number | undefined {
  if (typeof value === 'number' && (value | 0) === value) return value;
  return value === 'end' ? last : parseIndex(value, last);
}

function parseIndex(value: Value, last: number): number | undefined {
  const back = typeof value === 'string' && value.startsWith('end-') ? plainInteger(value.slice(4)) : undefined;
  if (back !== undefined && (back | 0) === back) return last - back;
  const plain = asInt32(value);
  if (plain !== undefined) return plain;
  const spelling = text(value);
  if (spelling !== '' && 'end'.startsWith(spelling)) return last;

  const fromEnd = FROM_END.exec(spelling);
  const [left, sign, right] = fromEnd ? [last, fromEnd[1], fromEnd[2]] : (SUM.exec(spelling)?.slice(1) ?? []);
  const base = asInt32(left ?? '');
  const offset = asInt32(right ?? '');
  if (base === undefined || offset === undefined) return undefined;
  const sum = sign === '+' ? base + offset : base - offset;
  return fromEnd ? sum : sum | 0;
}

export function toIndex(value: Value, last: number): number {
  const index = asIndex(value, last);
  if (index !== undefined) return index;
  const spelling = text(value);
  const hint = looksLikeBadOctal(spelling.replace(/^end-/, '')) ? ' (looks like invalid octal number)' : '';
  throw new TclError(
    `bad index "${spelling}": must be integer?[+-]integer? or end?[+-]integer?${hint}`,
    'TCL VALUE INDEX',
  );
}
