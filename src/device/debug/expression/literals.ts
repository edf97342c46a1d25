import type { Arithmetic, DataModel, IntegerName } from '../../firmware/data-model.js';

export interface Constant {
  readonly type: Arithmetic;
  readonly value: bigint | number;
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|\d+)(u?(?:ll?)?|ll?u)$/;
const DECIMAL_FLOAT = /^((?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+)([fl]?)$/;
const HEX_FLOAT = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([+-]?\d+)([fl]?)$/;
const RANKS: readonly IntegerName[] = ['int', 'long', 'long long'];
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const PIECE = /\\(?:([0-7]{1,3})|x([\da-fA-F]+)|u([\da-fA-F]{4})|U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|(.))|./gsu;

export function holdsValue({ size, number }: Arithmetic, value: bigint): boolean {
  return value === (number.kind === 'signed' ? BigInt.asIntN : BigInt.asUintN)(size * 8, value);
}

/** It has the first type that holds it, of those that its base and suffix allow. */
function integerLiteral(digits: string, suffix: string, model: DataModel): Constant | undefined {
  const isOctal = /^0[0-7]+$/.test(digits);
  const value = BigInt(isOctal ? `0o${digits}` : digits);
  const signs = suffix.includes('u') ? [false] : isOctal || /^0[xb]/.test(digits) ? [true, false] : [true];
  const types = RANKS.slice(suffix.replace('u', '').length).flatMap((rank) =>
    signs.map((isSigned) => model.integer(rank, isSigned)),
  );
  const widest = [model.integer('long long', false), model.integer('__int128', true), model.integer('__int128', false)];
  const type = [...types, ...widest].find((each) => holdsValue(each, value));
  return type && { type, value };
}

/** Undefined if it is no number, or too large for any type. */
export function numberLiteral(spelled: string, model: DataModel): Constant | undefined {
  const text = spelled.toLowerCase().replaceAll("'", '');
  const float = (value: number, suffix: string | undefined): Constant => ({
    type: model.float(suffix === 'f' ? 'float' : suffix === 'l' ? 'long double' : 'double'),
    value,
  });
  const [, digits, suffix = ''] = INTEGER.exec(text) ?? [];
  if (digits !== undefined) return integerLiteral(digits, suffix, model);
  const decimal = DECIMAL_FLOAT.exec(text);
  if (decimal) return float(Number(decimal[1]), decimal[2]);
  const [, whole, fraction = '', exponent, size] = HEX_FLOAT.exec(text) ?? [];
  if (whole === undefined) return undefined;
  return float(Number(BigInt(`0x${whole}${fraction}`)) * 2 ** (Number(exponent) - 4 * fraction.length), size);
}

/** The elements between a literal's quotes: bytes of UTF-8, or if it is wide code points. Undefined for a bad escape. */
function unitsOf(spelled: string, isWide: boolean): number[] | undefined {
  const units: number[] = [];
  const body = spelled.slice(spelled.search(/['"]/) + 1, -1);
  for (const [whole, octal, hex, short, long, escaped] of body.matchAll(PIECE)) {
    const code = octal ? Number.parseInt(octal, 8) : hex ? Number.parseInt(hex, 16) : ESCAPES[escaped ?? ''];
    if (code === undefined ? /\w/.test(escaped ?? '') : code > (isWide ? 0xffffffff : 0xff)) return undefined;
    const point = short ?? long;
    const character = point ? String.fromCodePoint(Number.parseInt(point, 16)) : (escaped ?? whole);
    if (code !== undefined) units.push(code);
    else units.push(...(isWide ? [character.codePointAt(0) ?? 0] : Buffer.from(character)));
  }
  return units;
}

function isWide(spelled: string): boolean {
  return /^[LuU]['"]/.test(spelled);
}

/** An `int`, as in C. Several characters make one number, the first in the highest byte, as GCC has it. */
export function characterLiteral(spelled: string, model: DataModel): Constant | undefined {
  const units = unitsOf(spelled, isWide(spelled)) ?? [];
  const { int, char } = model;
  if (units.length === 0 || units.length > (isWide(spelled) ? 1 : int.size)) return undefined;
  const value = units.reduce((sum, unit) => (sum << 8n) | BigInt(unit), 0n);
  if (isWide(spelled)) return { type: model.integerOfSize(spelled.startsWith('u') ? 2 : 4, false), value };
  const isSigned = units.length === 1 && char.number.kind === 'signed';
  return { type: int, value: BigInt.asIntN(isSigned ? 8 : int.size * 8, value) };
}

/** Without its NUL. Undefined for a wide one, or a bad escape. */
export function stringLiteral(spelled: string): Buffer | undefined {
  const units = isWide(spelled) ? undefined : unitsOf(spelled, false);
  return units && Buffer.from(units);
}
