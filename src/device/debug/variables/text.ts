import { isUtf8 } from 'node:buffer';
import type { Type } from '../../firmware/types.js';
import type { Access } from './storage.js';
import type { Variable } from './variable.js';

/** An aligned piece of this size cannot run from a string's memory into none. */
const STRING_PIECE = 32n;
const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '"': '\\"', '\\': '\\\\' };

export function isCharacter(type: Type): boolean {
  return type.kind === 'number' && type.isCharacter === true;
}

/** Bytes that are not UTF-8 become one character each. */
export function decodeText(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

export function beforeNul(bytes: Buffer): Buffer {
  return bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
}

/** As a C string literal, from which each byte can be told. */
export function quoted(bytes: Buffer): string {
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  const octal = (character: string): string =>
    [...Buffer.from(character, encoding)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  const special = encoding === 'utf8' ? /["\\]|[^ -~\xa0-\uffff]/g : /["\\]|[^ -~]/g;
  return `"${bytes.toString(encoding).replace(special, (character) => ESCAPES[character] ?? octal(character))}"`;
}

/** Up to its NUL, or else `limit` bytes of it. */
export async function stringAt(access: Access, start: bigint, limit: number): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  while (!bytes.includes(0) && bytes.length < limit) {
    const at = start + BigInt(bytes.length);
    bytes = Buffer.concat([bytes, await access.bytes(at, Number(STRING_PIECE - (at % STRING_PIECE)))]);
  }
  return beforeNul(bytes.subarray(0, limit));
}

/** The same for an array of characters or a pointer to them. Undefined for a null pointer. */
export async function bytesOfText(value: Variable, limit: number): Promise<Buffer | undefined> {
  const { type, world, name } = value;
  if (type.kind === 'array' && type.count !== undefined)
    return beforeNul(await value.part(name, { ...type, size: Math.min(type.size, limit) }, 0).bytes());
  const pointer = type.kind === 'array' ? value.pointer() : value;
  return (await pointer.integer()) === 0n ? undefined : stringAt(world.access, await pointer.targetAddress(), limit);
}
