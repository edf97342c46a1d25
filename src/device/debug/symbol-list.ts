import { plainName } from '../firmware/demangle.js';
import { At, Tag } from '../firmware/dwarf/constants.js';
import type { Entry } from '../firmware/dwarf/entry.js';
import { qualifiedName } from '../firmware/dwarf/names.js';
import type { Firmware } from '../firmware/firmware.js';
import { lazy, order } from '../firmware/lookup.js';
import { staticAddressOf } from '../firmware/name-index.js';
import { typeName } from '../firmware/type-names.js';
import { Types } from '../firmware/types.js';

export interface Listed {
  readonly name: string;
  readonly kind: 'function' | 'variable';
  readonly address: bigint;
  readonly size: number;
  /** These four need debug information, but for the file of a static symbol. */
  readonly type: string | undefined;
  readonly declaration: string | undefined;
  readonly file: string | undefined;
  readonly line: number | undefined;
}

/** The functions and variables in the image whose name passes a test, with its namespaces or without. By name. */
export function listSymbols(firmware: Firmware, matches: (name: string) => boolean): Listed[] {
  const { symbols, dwarf, index } = firmware;
  const types = new Types(index);
  const variables = lazy(
    () => new Map([...index.values().values()].flat().map((entry) => [staticAddressOf(entry), entry])),
  );
  const listed = new Map<string, Listed>();
  for (const { name: linkName, kind, address, size, file, section } of symbols.all) {
    // GCC numbers the static variables of a function.
    const plain = plainName(linkName).replace(/\.\d+$/, '');
    if (kind === 'label' || !section?.isAllocated || !(matches(plain) || matches(plain.replace(/.*::/, '')))) continue;
    const entry: Entry | undefined =
      kind === 'function' ? dwarf.ownerOf(address)?.subprogram : variables().get(address);
    const name = (entry?.tag === Tag.variable && plain !== linkName && qualifiedName(entry)) || plain;
    const type = entry && (kind === 'function' ? types.build(entry) : types.of(entry));
    const source = entry && dwarf.sourceOf(entry, At.declaredFile, At.declaredLine);
    listed.set(`${name} ${address}`, {
      name,
      kind: kind === 'function' ? kind : 'variable',
      address,
      size,
      type: type && typeName(type),
      declaration: type && typeName(type, name),
      file: source?.file ?? file,
      line: source?.line,
    });
  }
  return [...listed.values()].sort((a, b) =>
    a.name === b.name ? order(a.address, b.address) : a.name < b.name ? -1 : 1,
  );
}
