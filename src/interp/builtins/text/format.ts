import { constants } from 'node:buffer';
import { command } from '../../runtime/command.js';
import { TclError } from '../../values/completion.js';
import { memoize } from '../../values/memo.js';
import { type Integer, toFloat, toInt32, toIntegerOperand } from '../../values/numbers.js';
import { lengthOf, text, type Value } from '../../values/value.js';
import { hasConstantAt } from './constant-call.js';
import { exponential, fixed, general } from './decimal.js';
import { formatError, mixedSpecifiers, positionOutOfRange } from './specifiers.js';

/** One `%` specifier. Its faults are found when it is used, because those of earlier arguments come first. */
interface Field {
  /** The plain text before it. */
  readonly lead: string;
  /** The argument that `%n$` names, counted from 1. */
  readonly position: number | undefined;
  readonly leftAligned: boolean;
  readonly zeroPadded: boolean;
  readonly alternate: boolean;
  /** What stands before a number that is not negative. */
  readonly plus: string;
  readonly width: number | '*';
  readonly precision: number | '*' | undefined;
  /** The size of an integer; 0 for any size. */
  readonly bits: 0 | 16 | 64;
  readonly conversion: string;
}

const SPECIFIER = /%(?:%|(?:(\d+)\$)?([-#0 +]*)(\d+|\*|)(\.?)(\d+|\*|)(ll|l|h|)(.?))/gs;
const MAX_PRECISION = 2 ** 31 - 1;

const parseFormat = memoize((source) => {
  const fields: Field[] = [];
  let lead = '';
  let from = 0;
  for (const match of source.matchAll(SPECIFIER)) {
    const [whole, position, flags, width, point, precision, size, conversion = ''] = match;
    lead += source.slice(from, match.index);
    from = match.index + whole.length;
    if (flags === undefined) {
      lead += '%';
      continue;
    }
    fields.push({
      lead,
      position: position === undefined ? undefined : Number(position),
      leftAligned: flags.includes('-'),
      zeroPadded: flags.includes('0'),
      alternate: flags.includes('#'),
      plus: flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '',
      width: width === '*' ? width : Number(width),
      precision: precision === '*' ? precision : point ? Number(precision) : undefined,
      bits: size === 'll' ? 0 : size === 'h' ? 16 : 64,
      conversion,
    });
    lead = '';
  }
  return { fields, tail: lead + source.slice(from) };
});

function truncate(integer: Integer, bits: Field['bits'], signed: boolean): Integer {
  if (bits === 0 || (bits === 64 && typeof integer === 'number' && (signed || integer >= 0))) return integer;
  return signed ? BigInt.asIntN(bits, BigInt(integer)) : BigInt.asUintN(bits, BigInt(integer));
}

let hexPairs: string[] | undefined;

/** V8 is slow at any radix but ten, and hexadecimal words are what our users print most. */
function digitsOf(magnitude: Integer, radix: number): string {
  if (radix === 10) return `${magnitude}`;
  if (radix !== 16 || typeof magnitude !== 'number' || magnitude > 0xffffffff) return magnitude.toString(radix);
  hexPairs ??= Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));
  let digits = '';
  let rest = magnitude;
  for (; rest > 0xf; rest >>>= 8) digits = hexPairs[rest & 0xff] + digits;
  return rest > 0 || magnitude === 0 ? '0123456789abcdef'.charAt(rest) + digits : digits;
}

/** `zeroWidth` is the width to fill with zeros after the sign and the prefix. */
function formatInteger(field: Field, value: Value, radix: number, zeroWidth: number, precision?: number): string {
  const { conversion, bits } = field;
  const signed = bits === 0 || conversion === 'd' || conversion === 'i';
  const integer = truncate(toIntegerOperand(value), bits, signed);
  let prefix = integer < 0 ? '-' : signed ? field.plus : '';
  let digits = digitsOf(integer < 0 ? -integer : integer, radix);
  if (conversion === 'X') digits = digits.toUpperCase();
  if (field.alternate && radix === 8 && digits !== '0') digits = `0${digits}`;
  else if (field.alternate && (radix === 2 || radix === 16)) prefix += `0${conversion}`;
  const width = precision ?? zeroWidth - prefix.length;
  return prefix + (lengthOf(digits) < width ? digits.padStart(width, '0') : digits);
}

function formatFloat({ conversion, alternate, plus }: Field, value: Value, zeroWidth: number, precision = 6): string {
  const float = toFloat(value);
  const sign = float < 0 || Object.is(float, -0) ? '-' : plus;
  const magnitude = Math.abs(float);
  let digits = 'inf';
  if (magnitude !== Infinity) {
    if (conversion === 'f') digits = fixed(magnitude, precision);
    else if (conversion === 'e' || conversion === 'E') digits = exponential(magnitude, precision);
    else digits = general(magnitude, precision, alternate);
    if (alternate && !digits.includes('.')) digits = digits.replace(/e|$/, '.$&');
    digits = digits.padStart(zeroWidth - sign.length, '0');
  }
  return sign + (conversion === 'E' || conversion === 'G' ? digits.toUpperCase() : digits);
}

function formatCharacter(value: Value): string {
  const code = toInt32(value);
  return code >= 0 && code <= 0xffff ? String.fromCharCode(code) : '\ufffd';
}

function overflow(): TclError {
  return formatError('max size for a Tcl value exceeded', 'OVERFLOW');
}

/** A negative `width` aligns to the left. */
function formatField(field: Field, value: Value, width: number, precision: number | undefined): string {
  const size = Math.abs(width);
  if (size > constants.MAX_STRING_LENGTH || (precision ?? 0) > MAX_PRECISION) throw overflow();
  const leftAligned = field.leftAligned || width < 0;
  const zeroWidth = field.zeroPadded ? size : 0;
  let filler = ' ';
  let body: string;
  switch (field.conversion) {
    case 's':
    case 'c':
      body = field.conversion === 'c' ? formatCharacter(value) : text(value).slice(0, precision);
      if (field.zeroPadded) filler = '0';
      break;
    case 'u':
    case 'd':
    case 'i':
      if (field.bits === 0 && field.conversion === 'u')
        throw formatError('unsigned bignum format is invalid', 'BADUNSIGNED');
      body = formatInteger(field, value, 10, zeroWidth, precision);
      break;
    case 'x':
    case 'X':
      body = formatInteger(field, value, 16, zeroWidth, precision);
      break;
    case 'o':
    case 'b':
      body = formatInteger(field, value, field.conversion === 'o' ? 8 : 2, zeroWidth, precision);
      break;
    case 'f':
    case 'e':
    case 'E':
    case 'g':
    case 'G':
      body = formatFloat(field, value, leftAligned ? 0 : zeroWidth, precision);
      break;
    case '':
    case '\0':
      throw formatError('format string ended in middle of field specifier', 'INCOMPLETE');
    default:
      throw formatError(`bad field specifier "${field.conversion}"`, 'BADTYPE');
  }
  if (lengthOf(body) >= size) return body;
  return leftAligned ? body.padEnd(size, filler) : body.padStart(size, filler);
}

function missingArgument({ position }: Field): TclError {
  if (position !== undefined) return positionOutOfRange();
  return formatError('not enough arguments for all format specifiers', 'FIELDVARMISMATCH');
}

function format(args: readonly Value[]): string {
  const { fields, tail } = parseFormat(text(args[0] as Value));
  let result = '';
  let next = 1;
  for (const field of fields) {
    if ((field.position === undefined) !== (fields[0]?.position === undefined)) throw mixedSpecifiers();
    next = field.position ?? next;
    if (next < 1 || next >= args.length) throw missingArgument(field);
    let { width, precision } = field;
    if (width === '*') {
      if (next + 1 >= args.length) throw missingArgument(field);
      width = toInt32(args[next++] as Value);
    }
    if (precision === '*') {
      if (next + 1 >= args.length) throw missingArgument(field);
      precision = Math.max(0, toInt32(args[next++] as Value));
    }
    result += field.lead + formatField(field, args[next++] as Value, width, precision);
  }
  return result + tail;
}

export const formatCommand = command('format', 'formatString ?arg ...?', (interp, args) => {
  try {
    return format(args);
  } catch (thrown) {
    const error = thrown instanceof RangeError && thrown.message.includes('length') ? overflow() : thrown;
    const isConstant = args.every((arg, at) => hasConstantAt(interp, at + 1, arg));
    throw error instanceof TclError && isConstant ? error.atCompileTime() : error;
  }
});
