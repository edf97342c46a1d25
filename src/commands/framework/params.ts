import { DeviceError, quote } from '../../device/common/errors.js';
import { MAX_TIMEOUT_MS } from '../../device/common/waiting.js';
import type { Extent } from '../../device/debug/locations.js';
import type { Site } from '../../device/firmware/firmware.js';
import type { Core } from '../../device/target/core.js';
import { asInteger } from '../../interp/values/numbers.js';
import { text, toBytes, type Value } from '../../interp/values/value.js';

/** How one argument, or the value of one option, is shown and read. */
export interface Param<T> {
  /** As a usage line shows it, such as `LOC`. Empty for an option that takes no value. */
  readonly placeholder: string;
  /** How many words it takes. A keyword takes just its placeholder. */
  readonly takes: 'one' | 'keyword' | 'one or none' | 'one or more' | 'any number';
  /** `core` is there for a subcommand of `pmem`. */
  parse(words: readonly Value[], core: Core | undefined): T | Promise<T>;
}

export type Params = Readonly<Record<string, Param<unknown>>>;
export type ValuesOf<P extends Params> = { readonly [Name in keyof P]: P[Name] extends Param<infer T> ? T : never };

/** One word, which `read` turns into a value or refuses with undefined. */
export function word<T>(placeholder: string, expected: string, read: (value: Value) => T | undefined): Param<T> {
  return {
    placeholder,
    takes: 'one',
    parse([value = '']): T {
      const parsed = read(value);
      if (parsed === undefined)
        throw new DeviceError('USAGE', `bad ${placeholder} ${quote(text(value), 60)}: expected ${expected}`);
      return parsed;
    },
  };
}

export function asBigInt(value: Value): bigint | undefined {
  const parsed = asInteger(value);
  return parsed === undefined ? undefined : BigInt(parsed);
}

export function integer(placeholder: string): Param<bigint> {
  return word(placeholder, 'an integer, such as 42 or 0x2a', asBigInt);
}

/** `resolve` gets any LOC that is not a number. */
function located<T>(ofNumber: (address: bigint) => T, resolve: (core: Core, loc: string) => Promise<T>): Param<T> {
  const number = word('LOC', 'an address of at most 64 bits, such as 0x20000000, or with --elf a symbol', (value) => {
    const address = asBigInt(value);
    return address !== undefined && address === BigInt.asUintN(64, address) ? ofNumber(address) : undefined;
  });
  return {
    ...number,
    parse: ([value = ''], core) =>
      core?.firmware && asInteger(value) === undefined ? resolve(core, text(value)) : number.parse([value], core),
  };
}

/** A LOC as an address. A function's name is its first instruction. */
export function location(): Param<bigint> {
  return located(
    (address) => address,
    async (core, loc) => (await (await import('../../device/debug/locations.js')).locate(core, loc)).address,
  );
}

/** A LOC with the size of what it names, if that is a variable. */
export function sizedLocation(): Param<Extent> {
  return located<Extent>(
    (address) => ({ address }),
    async (core, loc) => (await import('../../device/debug/locations.js')).locate(core, loc),
  );
}

/** A LOC as places to stop: a function after its prologue, and each copy of code that was inlined. */
export function stopLocation(): Param<readonly Site[]> {
  return located<readonly Site[]>(
    (address) => [{ address }],
    async (core, loc) => (await import('../../device/debug/locations.js')).sitesOf(core, loc),
  );
}

export function count(placeholder: string, min = 0, max = Number.MAX_SAFE_INTEGER): Param<number> {
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  return word(placeholder, `a whole number ${range}`, (value) => {
    const parsed = asInteger(value);
    return typeof parsed === 'number' && parsed >= min && parsed <= max ? parsed : undefined;
  });
}

export function milliseconds(): Param<number> {
  return count('MS', 0, MAX_TIMEOUT_MS);
}

export function string(placeholder: string): Param<string> {
  return word(placeholder, 'text', text);
}

/** Tcl would silently keep only the low byte of a wider character. */
export function bytes(): Param<Buffer> {
  return word('BYTES', 'a byte string, as from "binary format" or "encoding convertto"', (value) =>
    /[^\0-\xff]/.test(text(value)) ? undefined : toBytes(value),
  );
}

export function oneOf<const T extends string | number>(choices: readonly T[]): Param<T> {
  const param = word('value', `one of ${choices.join(', ')}`, (value) =>
    choices.find((each) => String(each) === text(value)),
  );
  return { ...param, placeholder: choices.join('|') };
}

export function keyword(name: string): Param<true> {
  return { placeholder: name, takes: 'keyword', parse: () => true };
}

/** An option with no value: whether it was given. */
export function toggle(): Param<boolean> {
  return { placeholder: '', takes: 'one or none', parse: (words) => words.length > 0 };
}

export function isRepeated({ takes }: Param<unknown>): boolean {
  return takes === 'one or more' || takes === 'any number';
}

export function isOptional({ takes }: Param<unknown>): boolean {
  return takes === 'one or none' || takes === 'any number';
}

export function optional<T>(param: Param<T>): Param<T | undefined>;
export function optional<T>(param: Param<T>, fallback: T): Param<T>;
export function optional<T>(param: Param<T>, fallback?: T): Param<T | undefined> {
  return {
    ...param,
    takes: param.takes === 'one or more' ? 'any number' : 'one or none',
    parse: (words, core) => (words.length > 0 ? param.parse(words, core) : fallback),
  };
}

export function many<T>(param: Param<T>): Param<T[]> {
  return {
    ...param,
    takes: 'one or more',
    parse: async (words, core) => Promise.all(words.map((each) => param.parse([each], core))),
  };
}
