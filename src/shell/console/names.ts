// Names for Tab to choose from.
import { readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { peripheralsFor, systemPeripherals } from '../../device/debug/peripheral-names.js';
import { MAX_NESTING } from '../../device/firmware/dwarf/entry.js';
import type { Firmware } from '../../device/firmware/firmware.js';
import { namesBelow, withoutBrackets } from '../../device/firmware/svd/paths.js';
import { lookUpName } from '../../device/firmware/symbol-table.js';
import { type Type, Types } from '../../device/firmware/types.js';
import type { Core } from '../../device/target/core.js';

/** The files in the folder of `partial`. Folder names end with a slash. */
export function fileNames(partial: string): string[] {
  const folder = partial.slice(0, partial.lastIndexOf('/') + 1);
  const start = partial.slice(folder.length);
  const path = folder.replace(/^~(?=\/)/, homedir()) || '.';
  try {
    return readdirSync(path)
      .filter((name) => name.startsWith(start) && (start !== '' || !name.startsWith('.')))
      .map((name) => folder + name + (statSync(join(path, name), { throwIfNoEntry: false })?.isDirectory() ? '/' : ''));
  } catch {
    return [];
  }
}

/** The members of a structure, looking through pointers and arrays. */
function membersOf(type: Type | undefined, depth = 0): (readonly [string, Type])[] {
  if (depth > MAX_NESTING) return [];
  if (type?.kind === 'pointer') return membersOf(type.target(), depth + 1);
  if (type?.kind === 'array') return membersOf(type.element, depth + 1);
  return (type?.kind === 'record' ? type.members() : []).flatMap((member) =>
    member.name === undefined ? membersOf(member.type, depth + 1) : [[member.name, member.type] as const],
  );
}

/** What can follow `cfg.pins[1]->`, where `cfg` is a static variable. */
function memberPaths({ index }: Firmware, partial: string): string[] {
  const parent = /^.*(?:\.|->)/.exec(partial)?.[0];
  if (parent === undefined) return [];
  const [root = '', ...names] = parent
    .replace(/\[\w*\]/g, '')
    .split(/\.|->/)
    .slice(0, -1);
  const [entry] = lookUpName(index.values(), root);
  let members = membersOf(entry && new Types(index).of(entry));
  for (const name of names) members = membersOf(new Map(members).get(name));
  return members.map(([name]) => parent + name);
}

/** Symbols, members of variables, or else source files as they begin `file.c:42`. */
export function symbolNames(core: Core | undefined, partial: string): string[] {
  const firmware = core?.firmware;
  if (!firmware) return [];
  const { symbols } = firmware;
  // The C library's hundreds of names would crowd the user's out of the list.
  const isOffered = (name: string): boolean => name.startsWith(partial) && (partial !== '' || !/^[_.]/.test(name));
  const names = [...symbols.names(), ...memberPaths(firmware, partial)].filter(isOffered);
  return names.length > 0 ? names : symbols.all.flatMap(({ file }) => (file ? `${file}:` : []));
}

/** A complete name that has children is offered with a trailing dot. */
export function peripheralPaths(core: Core | undefined, partial: string): string[] {
  if (!core || !(core.peripherals || systemPeripherals(core))) return [];
  const below = (path: string): string[] => namesBelow(peripheralsFor(core, path).device, path);
  const parent = partial.slice(0, partial.lastIndexOf('.') + 1);
  const own = parent === '' && partial !== '' ? systemPeripherals(core)?.device.members() : undefined;
  const paths = [...new Set([...below(parent.slice(0, -1)), ...(own ?? []).map(({ name }) => name)])]
    .map((name) => parent + (partial.includes('[') ? name : withoutBrackets(name)))
    .filter((path) => path.startsWith(partial));
  const [path] = paths;
  if (path === undefined || paths.length > 1 || below(path).length === 0) return paths;
  return path === partial ? [`${path}.`] : [path, `${path}.`];
}
