import { type Declaration, parseNumber } from './declaration.js';
import type { NamedValue, WriteEffect } from './model.js';

interface Bits {
  readonly lsb: number;
  readonly width: number;
}

/** Reads any of SVD's three notations for a bit range. A derived field may move or resize its base. */
export function bitsOf(field: Declaration): Bits | undefined {
  let lsb: bigint | undefined;
  let width: bigint | undefined;
  for (const each of field.lineage()) {
    const own = (tag: string): bigint | undefined => (each.own(tag) ? each.number(tag) : undefined);
    const range = /^\[\s*(\w+)\s*(?::\s*(\w+)\s*)?\]$/.exec(each.own('bitRange') ?? '');
    const ends = range
      ? [range[2] ?? range[1], range[1]].map((end) => parseNumber(end ?? ''))
      : [own('lsb'), own('msb')];
    // Some files give the ends the wrong way round.
    const [low, high] = (ends[0] ?? 0n) > (ends[1] ?? ends[0] ?? 0n) ? ends.reverse() : ends;
    lsb ??= own('bitOffset') ?? low;
    width ??= own('bitWidth') ?? (low === undefined || high === undefined ? undefined : high - low + 1n);
  }
  return lsb === undefined ? undefined : { lsb: Number(lsb), width: Number(width ?? 1n) };
}

export function writeEffectOf(declaration: Declaration): WriteEffect | 'stores' {
  const kind = declaration.text('modifiedWriteValues')?.toLowerCase();
  if (kind === undefined) return undefined;
  if (kind.startsWith('oneto')) return 'on one';
  return kind.startsWith('zeroto') ? 'on zero' : 'stores';
}

/** Some vendors mark a set or clear register only by naming a value to write for 1, and none for 0. */
export function impliedWriteEffect(width: number, namedValues: readonly NamedValue[]): WriteEffect {
  const written = namedValues.filter(({ isForWriting }) => isForWriting);
  const actsOnOne = written.every(({ value, isForReading }) => value === 1n && !isForReading);
  return width === 1 && written.length > 0 && actsOnOne ? 'on one' : undefined;
}

export function descriptionOf(declaration: Declaration): string {
  return (declaration.text('description') ?? '').replace(/(?:\s|\\n)+/g, ' ').trim();
}

/** In binary, an `x` stands for a bit that may be anything. */
function patternOf(entry: Declaration): { value: bigint; ignored: bigint } | undefined {
  if (/^(?:true|1)$/i.test(entry.own('isDefault') ?? '') && !entry.own('value')) return { value: 0n, ignored: -1n };
  const digits = /^(?:#|0b)([01x]{1,64})$/i.exec(entry.own('value') ?? '')?.[1]?.toLowerCase();
  if (digits === undefined) {
    const value = entry.number('value');
    return value === undefined ? undefined : { value, ignored: 0n };
  }
  return {
    value: BigInt(`0b${digits.replaceAll('x', '0')}`),
    ignored: BigInt(`0b${digits.replaceAll('1', '0').replaceAll('x', '1')}`),
  };
}

/** Exact values come first, then patterns, then the default. */
export function namedValuesOf(field: Declaration): NamedValue[] {
  const values = field.members().flatMap((set) => {
    const usage = set.text('usage');
    return set.members().flatMap((entry) => {
      const pattern = entry.name ? patternOf(entry) : undefined;
      const uses = { isForReading: usage !== 'write', isForWriting: usage !== 'read' };
      return pattern ? { name: entry.name, description: descriptionOf(entry), ...pattern, ...uses } : [];
    });
  });
  const rank = ({ ignored }: NamedValue): number => (ignored < 0n ? 2 : Number(ignored > 0n));
  return values.sort((a, b) => rank(a) - rank(b));
}
