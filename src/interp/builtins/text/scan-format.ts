import { CharacterSet } from '../../regexp/tree.js';
import { characterClasses } from '../../values/characters.js';
import type { TclError } from '../../values/completion.js';
import { checkListLength } from '../../values/list-length.js';
import { memoize } from '../../values/memo.js';
import { formatError, mixedSpecifiers, positionOutOfRange } from './specifiers.js';

export interface Conversion {
  readonly type: string;
  /** Which result it fills; undefined for `%*`. */
  readonly slot: number | undefined;
  readonly width: number;
  readonly isBig: boolean;
  /** For `%[`. */
  readonly set: CharacterSet | undefined;
}

interface ScanFormat {
  /** A number is a character that must come next, and `space` skips any white space. */
  readonly steps: readonly (number | 'space' | Conversion)[];
  readonly slotCount: number;
}

const SPECIFIER = /(?:(\*)|(\d+)\$)?(\d*)(ll|l|L|h|)(\[\^?\]?[^\]]*\]?|.?)/sy;

function parseSet(bracketed: string): CharacterSet {
  const negated = bracketed[1] === '^';
  const members = bracketed.slice(negated ? 2 : 1, -1);
  if (members === '' || !bracketed.endsWith(']')) throw formatError('unmatched [ in format string', 'BRACKET');
  const set = new CharacterSet(negated);
  // The end of one range can begin the next, as in `a-c-e`.
  for (const [chain] of members.matchAll(/.(?:-.)*/gs)) {
    const ends = chain.split('').flatMap((end, at) => (at % 2 === 0 ? [end.charCodeAt(0)] : []));
    set.addRange(Math.min(...ends), Math.max(...ends));
  }
  return set;
}

function checkConversion(type: string, width: string, size: string): void {
  if (type === 'c' && width) throw formatError('field width may not be specified in %c conversion', 'BADWIDTH');
  if (!'cns[deEfgGioxXbu'.includes(type)) throw formatError(`bad scan conversion character "${type}"`, 'BADTYPE');
  if ('cns['.includes(type) && size !== '' && size !== 'h')
    throw formatError(`field size modifier may not be specified in %${type} conversion`, 'BADSIZE');
  if (type === 'u' && size === 'll') throw formatError('unsigned bignum scans are invalid', 'BADUNSIGNED');
}

function tooFewVariables(): TclError {
  return formatError('different numbers of variable names and field specifiers', 'FIELDVARMISMATCH');
}

function checkSlots(slots: readonly number[], variableCount: number): void {
  const uses = new Map<number, number>();
  for (const slot of slots) uses.set(slot, (uses.get(slot) ?? 0) + 1);
  // The fault of the earliest variable is the one reported.
  let unassigned = 0;
  while (uses.has(unassigned)) unassigned++;
  const hasGap = unassigned < variableCount;
  if (slots.some((slot) => uses.get(slot) !== 1 && (!hasGap || slot < unassigned)))
    throw formatError('variable is assigned by multiple "%n$" conversion specifiers', 'POLYASSIGNED');
  if (hasGap) throw formatError('variable is not assigned by any conversion specifiers', 'UNASSIGNED');
}

function parse(source: string, variableCount: number): ScanFormat {
  const steps: ScanFormat['steps'][number][] = [];
  const slots: number[] = [];
  let isPositional: boolean | undefined;
  for (let at = 0; at < source.length; ) {
    const code = source.charCodeAt(at++);
    if (code !== 0x25 || source[at] === '%') {
      steps.push(characterClasses.space.has(code) ? 'space' : code);
      if (code === 0x25) at++;
      continue;
    }
    SPECIFIER.lastIndex = at;
    const [, suppressed, position, width = '', size = '', body = ''] = SPECIFIER.exec(source) ?? [];
    at = SPECIFIER.lastIndex;
    let slot: number | undefined;
    if (!suppressed) {
      isPositional ??= position !== undefined;
      if (isPositional !== (position !== undefined)) throw mixedSpecifiers();
      slot = isPositional ? Number(position) - 1 : slots.length;
      if (slot < 0 || (variableCount > 0 && slot >= variableCount))
        throw isPositional ? positionOutOfRange() : tooFewVariables();
      slots.push(slot);
    }
    const type = body[0] ?? '\0';
    checkConversion(type, width, size);
    const set = type === '[' ? parseSet(body) : undefined;
    steps.push({ type, slot, width: Number(width) || Infinity, isBig: size === 'll', set });
  }
  checkSlots(slots, variableCount);
  const slotCount = slots.reduce((count, slot) => Math.max(count, slot + 1), 0);
  checkListLength(slotCount);
  return { steps, slotCount };
}

const formsOf = memoize((): (ScanFormat | undefined)[] => []);

/** Whether a format is valid depends on how many variables come with it. */
export function parseScanFormat(source: string, variableCount: number): ScanFormat {
  const forms = formsOf(source);
  forms[variableCount] ??= parse(source, variableCount);
  return forms[variableCount];
}
