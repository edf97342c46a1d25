import type { Unit } from '../firmware/dwarf/entry.js';
import type { ElfSymbol } from '../firmware/elf/symbols.js';
import type { Firmware } from '../firmware/firmware.js';
import { namesFile, splitFile } from '../firmware/sites.js';

/** By a name that may have a file before it. Of several static functions, one in `unit` wins. */
export function findSymbol({ symbols, dwarf }: Firmware, spelled: string, unit?: Unit): ElfSymbol | undefined {
  const { file, name } = splitFile(spelled);
  const unitOf = (symbol: ElfSymbol): Unit | undefined => dwarf.ownerOf(symbol.address)?.unit;
  const found = symbols
    .matching(name)
    .filter(
      (symbol) => file === undefined || namesFile(file, symbol.file) || namesFile(file, unitOf(symbol)?.root.name),
    );
  const near = unit && found.length > 1 ? found.filter((symbol) => unitOf(symbol) === unit) : [];
  return symbols.only(spelled, near.length > 0 ? near : found);
}
