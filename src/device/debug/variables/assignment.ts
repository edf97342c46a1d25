import { isUtf8 } from 'node:buffer';
import { isDeviceError, plural, printable, quote } from '../../common/errors.js';
import { optional } from '../../common/optional.js';
import { didYouMean } from '../../common/suggest.js';
import { decodeWord, fits } from '../../common/words.js';
import { decodeFloat, encodeFloat } from '../../firmware/dwarf/numbers.js';
import type { TypeOf } from '../../firmware/types.js';
import { convert, isInteger } from '../expression/conversion.js';
import type { CallFunction } from '../expression/evaluator.js';
import { evaluate } from '../expression/expression.js';
import { type Contents, contentsOf } from './containers.js';
import { fieldsOf } from './fields.js';
import { memberOf } from './members.js';
import { NO_VALUE, readDatum } from './reading.js';
import type { Scope } from './scope.js';
import { bitsIn } from './storage.js';
import { beforeNul, decodeText, isCharacter } from './text.js';
import type { Variable } from './variable.js';

/** A value from the user, which is read as whatever the variable needs. Each is undefined if it is no such thing. */
export interface Input {
  readonly text: string;
  integer(): bigint | undefined;
  float(): number | undefined;
  boolean(): boolean | undefined;
  items(): readonly Input[];
}

type Write = readonly [variable: Variable, bits: bigint];

function wrong(variable: Variable, input: Input, expected: string): never {
  throw variable.refuse(`cannot hold ${quote(input.text, 60)}; ${expected}`);
}

function integerBits(variable: Variable, input: Input, value: bigint | undefined, isSigned: boolean): bigint {
  const bits = bitsIn(variable.storage);
  const [min, max] = isSigned
    ? [-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n]
    : [0n, 2n ** BigInt(bits) - 1n];
  return value !== undefined && value >= min && value <= max
    ? value
    : wrong(variable, input, `give an integer from ${min} to ${max}`);
}

function floatBits(variable: Variable, input: Input): bigint {
  const { size } = variable.type;
  const value = input.float() ?? wrong(variable, input, 'give a number');
  const bits = encodeFloat(value, size);
  return Number.isFinite(value) && !Number.isFinite(decodeFloat(bits, size))
    ? wrong(variable, input, 'it is too large')
    : bits;
}

function pointerBits(variable: Variable, input: Input, type: TypeOf<'pointer'>): bigint {
  const { model, access } = variable.world;
  const given = input.integer();
  const address = given ?? access.core.firmware?.symbols.find(input.text)?.address;
  if (address === undefined) wrong(variable, input, 'give an address or a symbol');
  const bits = type.addressClass ? address : model.pointerFor(address, type.target());
  // A number is the pointer's own value, unless it lacks the Thumb bit, or is an address too wide for the pointer.
  const isAddress =
    given === undefined ||
    bits === (given | 1n) ||
    (!fits(given, type.size * 8) && model.addressOf(bits, type) === given);
  return integerBits(variable, input, isAddress ? bits : given, false);
}

function scalarBits(variable: Variable, input: Input): bigint {
  const { type } = variable;
  if (type.kind === 'pointer') return pointerBits(variable, input, type);
  if (!('number' in type)) throw variable.refuse('has no known type; use "wr"');
  if (type.number.kind === 'float') return floatBits(variable, input);
  if (type.kind === 'number' && type.isBoolean)
    return BigInt(input.boolean() ?? wrong(variable, input, 'give a boolean'));
  const value = input.integer();
  if (type.kind !== 'enum' || value !== undefined)
    return integerBits(variable, input, value, type.number.kind === 'signed');
  const names = [...type.names.keys()];
  const named = type.names.get(input.text.replace(/.*::/, ''));
  if (named === undefined)
    wrong(variable, input, printable(didYouMean(input.text, names, `give one of ${names.slice(0, 20).join(', ')}`)));
  return integerBits(variable, input, named, type.number.kind === 'signed');
}

/** `print` gives the text behind a pointer. Given back, it must not be taken for a symbol or a number. */
async function pointsToText(variable: Variable, input: Input): Promise<boolean> {
  const { type } = variable;
  if (type.kind !== 'pointer' || !isCharacter(type.target()) || input.text === '0') return false;
  const datum = await readDatum(variable);
  return typeof datum === 'object' && 'view' in datum && datum.text === input.text;
}

/** The bytes for a `char[]`. What `print` gave for bytes that are not UTF-8, or that fill the array, goes back as it was. */
async function textBytes(variable: Variable, input: Input): Promise<Buffer> {
  const { size } = variable.type;
  const [utf8, latin1] = [Buffer.from(input.text), Buffer.from(input.text, 'latin1')];
  const mayBeBytes = !isUtf8(latin1) && decodeText(latin1) === input.text;
  const mayBeWhole = utf8.length === size || (mayBeBytes && latin1.length === size);
  const read = async (): Promise<Buffer> => beforeNul(await variable.bytes());
  const old = mayBeBytes || mayBeWhole ? await optional(variable.world.access.core.target.clock, read) : undefined;
  const isBytes = mayBeBytes && (utf8.length >= size || /[\x80-\x9f]/.test(input.text) || (old && !isUtf8(old)));
  const bytes = isBytes && !old?.equals(utf8) ? latin1 : utf8;
  if (bytes.length < size) return Buffer.concat([bytes, Buffer.of(0)]);
  if (bytes.length === size && old?.length === size) return bytes;
  return wrong(variable, input, `it has room for ${plural(Math.max(0, size - 1), 'byte')} and a NUL`);
}

/** As C's `=` converts, except that an integer has to fit, with a sign or without. */
async function converted(variable: Variable, value: Variable): Promise<Write> {
  const { type, world, name, storage } = variable;
  const { order } = world.access;
  const isText = type.kind === 'array' && value.type.kind === 'array' && isCharacter(value.type.element);
  if (isText && type.element.size === 1) {
    const bytes = await value.bytes();
    const length = Math.min(bytes.length, type.size);
    if (bytes.subarray(length).some(Boolean))
      throw variable.refuse(`has room for ${plural(length, 'byte')}; shorten the text`);
    return [variable.part(name, type, 0, length * 8), decodeWord(bytes.subarray(0, length), order)];
  }
  if (isInteger(type) && isInteger(value.type) && !(type.kind === 'number' && type.isBoolean)) {
    const integer = await value.integer();
    if (fits(integer, bitsIn(storage))) return [variable, integer];
    throw variable.refuse(`cannot hold ${integer}, as it has ${plural(bitsIn(storage), 'bit')}; cast the value`);
  }
  const result = await convert(value, type);
  return [variable, decodeWord(await result.bytes(), order)];
}

/** What one assignment is to write. */
class Plan {
  private readonly writes: Write[] = [];

  constructor(private readonly scope: Scope) {}

  async add(variable: Variable, input: Input): Promise<this> {
    const { type, world } = variable;
    if (type.kind === 'array' && isCharacter(type.element)) {
      world.access.requireWritable(variable.storage, quote(variable.name));
      const bytes = await textBytes(variable, input);
      this.writes.push([
        variable.part(variable.name, type, 0, bytes.length * 8),
        decodeWord(bytes, world.access.order),
      ]);
    } else if (type.kind === 'array') {
      const items = input.items();
      if (items.length !== (type.count ?? items.length))
        wrong(variable, input, `give a list of ${plural(type.count ?? 0, 'value')}`);
      for (const [index, item] of items.entries()) await this.add(await variable.element(BigInt(index)), item);
    } else if (type.kind === 'record') await this.addRecord(variable, input);
    else if (!(await pointsToText(variable, input))) {
      world.access.requireWritable(variable.storage, quote(variable.name));
      this.writes.push(await this.scalar(variable, input));
    }
    return this;
  }

  async write(...more: Write[]): Promise<void> {
    const { access } = this.scope;
    const writes = [...this.writes, ...more];
    for (const [{ storage, name }] of writes) access.requireWritable(storage, quote(name));
    for (const [{ storage, type }, bits] of writes)
      await access.write(storage, bits, type.kind === 'array' || type.kind === 'record' ? 1 : type.size);
  }

  private async addRecord(variable: Variable, input: Input): Promise<void> {
    const names = [...(await fieldsOf(variable, true)).keys()];
    const isDict = names.some((name) => input.text.trimStart().startsWith(name));
    const contents =
      isDict || (variable.type.kind === 'record' && variable.type.slice) ? undefined : await contentsOf(variable);
    if (contents) return this.addContents(variable, contents, input);
    const items = input.items();
    if (items.length % 2 !== 0) wrong(variable, input, 'give a dict of members and their values');
    for (let at = 0; at < items.length; at += 2)
      await this.add(await memberOf(variable, items[at]?.text ?? ''), items[at + 1] as Input);
  }

  /** Only the program can make a container grow or shrink. */
  private async addContents(variable: Variable, { kind, value }: Contents, input: Input): Promise<void> {
    if (!value) {
      if (input.text !== NO_VALUE) wrong(variable, input, 'it holds no value that could be changed');
    } else if (kind === 'text') {
      const bytes = Buffer.from(input.text);
      if (decodeText(await value.bytes()) === input.text) return;
      if (bytes.length !== value.type.size) wrong(variable, input, `give text of ${plural(value.type.size, 'byte')}`);
      this.writes.push([value, decodeWord(bytes, variable.world.access.order)]);
    } else await this.add(value, input);
  }

  /** What is none of the things that `print` gives may be a C expression. */
  private async scalar(variable: Variable, input: Input): Promise<Write> {
    try {
      return [variable, scalarBits(variable, input)];
    } catch (error) {
      if (!isDeviceError(error, 'USAGE') || input.float() !== undefined) throw error;
      const value = await evaluate(this.scope, input.text).catch((other: unknown) => {
        throw /^[\w\s:.]*$/.test(input.text) ? error : other;
      });
      return converted(variable, value);
    }
  }
}

/** A structure takes a dict of some or all of its members. Nothing is written unless everything fits. */
export async function assign(scope: Scope, variable: Variable, input: Input): Promise<void> {
  await (await new Plan(scope).add(variable, input)).write();
}

/** Sets a variable to the value of a C expression. An enum also takes the bare names of its own values. */
export async function assignExpression(
  scope: Scope,
  variable: Variable,
  source: string,
  callFunction?: CallFunction,
): Promise<void> {
  const { type, name, storage } = variable;
  scope.access.requireWritable(storage, quote(name));
  const named = type.kind === 'enum' ? type.names.get(source.trim()) : undefined;
  const write =
    named === undefined ? await converted(variable, await evaluate(scope, source, callFunction)) : undefined;
  await new Plan(scope).write(write ?? [variable, named ?? 0n]);
}
