import { plainName } from '../../firmware/demangle.js';
import { Tag } from '../../firmware/dwarf/constants.js';
import type { Entry } from '../../firmware/dwarf/entry.js';
import type { ElfSymbol } from '../../firmware/elf/symbols.js';
import type { Firmware } from '../../firmware/firmware.js';
import { OPAQUE, type Type, Types } from '../../firmware/types.js';

/** A static variable, or a member or an element of one. */
export interface Part {
  /** As a C expression, such as `radio.locks[1]`. */
  readonly name: string;
  readonly address: bigint;
  readonly size: number;
  /** Opaque without debug information. */
  readonly type: Type;
}

const MAX_DEPTH = 8;

/** At -O0, GCC for Arm gives the symbol of a static variable a size and no type. */
function isVariable({ kind, size }: ElfSymbol): boolean {
  return kind !== 'function' && size > 0;
}

/** Without the suffix that the compiler gives a function's static variable, or a name in link-time optimisation. */
function sourceName({ name }: ElfSymbol): string {
  return plainName(name.replace(/\..*/, ''));
}

function element({ name, address }: Part, type: Type, index: number): Part {
  return { name: `${name}[${index}]`, address: address + BigInt(index * type.size), size: type.size, type };
}

function members({ name, address, type }: Part): Part[] {
  return (type.kind === 'record' ? type.members() : []).map((member) => ({
    name: member.name ? `${name}.${member.name}` : name,
    address: address + BigInt(member.offset >> 3),
    size: member.type.size,
    type: member.type,
  }));
}

function partAt(outer: Part, address: bigint): Part | undefined {
  const { type } = outer;
  if (type.kind === 'array' && type.element.size > 0)
    return element(outer, type.element, Math.floor(Number(address - outer.address) / type.element.size));
  return members(outer).find((part) => part.address <= address && address < part.address + BigInt(part.size));
}

/** The firmware's static variables, with their addresses from the symbols and their types from DWARF. */
export class Statics {
  private readonly types: Types;
  private readonly objects: readonly ElfSymbol[];

  constructor(readonly firmware: Firmware) {
    this.types = new Types(firmware.index);
    this.objects = firmware.symbols.all.filter(isVariable);
  }

  named(name: string): Part | undefined {
    const symbol = this.objects.find((each) => each.name === name || each.name.startsWith(`${name}.lto_priv`));
    return symbol && this.variableOf(symbol);
  }

  /** By its tag. */
  structure(name: string): Type | undefined {
    const entry = this.firmware.index.structures().get(name)?.[0];
    return entry && this.types.build(entry);
  }

  /** All that holds an address, from the variable inwards. */
  around(address: bigint): Part[] {
    const symbol = this.firmware.symbols.at(address)?.symbol;
    const parts: Part[] = [];
    let part = symbol && isVariable(symbol) ? this.variableOf(symbol) : undefined;
    for (; part && parts.length < MAX_DEPTH; part = partAt(part, address)) parts.push(part);
    return parts;
  }

  /** The parts of variables in RAM that have a wanted type, up to `limit` of them. */
  ofType(isWanted: (type: Type) => boolean, limit: number): Part[] {
    const found: Part[] = [];
    const barren = new Set<Entry>();
    const visit = (part: Part, depth: number): boolean => {
      const { type } = part;
      if (found.length >= limit || depth > MAX_DEPTH) return false;
      if (isWanted(type)) return found.push(part) > 0;
      if (type.kind === 'array') {
        let index = 0;
        while (index < (type.count ?? 0) && visit(element(part, type.element, index), depth + 1)) index++;
        return index > 0;
      }
      if (type.kind !== 'record' || barren.has(type.entry)) return false;
      const hasAny = members(part).filter((member) => visit(member, depth + 1)).length > 0;
      if (!hasAny) barren.add(type.entry);
      return hasAny;
    };
    for (const symbol of this.objects) if (symbol.section?.isWritable) visit(this.variableOf(symbol), 0);
    return found;
  }

  private variableOf(symbol: ElfSymbol): Part {
    const { address, size } = symbol;
    const name = sourceName(symbol);
    const entries = this.firmware.index.values().get(name) ?? [];
    // Several files may each have a variable of this name.
    const types = entries.filter(({ tag }) => tag === Tag.variable).map((entry) => this.types.of(entry));
    return { name, address, size, type: types.find((type) => type.size === size) ?? OPAQUE };
  }
}
