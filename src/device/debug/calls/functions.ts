import { At } from '../../firmware/dwarf/constants.js';
import type { Firmware } from '../../firmware/firmware.js';
import { type TypeOf, Types } from '../../firmware/types.js';

/** The copies that GCC makes of a function, with fewer parameters or other ones. */
const CLONE = /\.(?:isra|constprop|part)\b/;
const NO_CALL = 3;

/** Whether the compiler has given the function at an address other parameters, or another result, than its type says. */
export function hasOwnConvention({ symbols, dwarf }: Firmware, address: bigint): boolean {
  const stated = dwarf.ownerOf(address)?.subprogram?.holderOf(At.callingConvention)?.number(At.callingConvention);
  return stated === NO_CALL || CLONE.test(symbols.at(address)?.symbol.name ?? '');
}

/** Undefined without debug information. */
export function functionTypeAt({ dwarf, index }: Firmware, address: bigint): TypeOf<'function'> | undefined {
  const subprogram = dwarf.ownerOf(address)?.subprogram;
  const type = subprogram && new Types(index).build(subprogram);
  return type?.kind === 'function' ? type : undefined;
}

/** No convention asks for it, but GCC's functions give back the address of a result in memory, in the first register. */
export function givesBackResultAddress({ dwarf }: Firmware, address: bigint): boolean {
  return dwarf.ownerOf(address)?.subprogram?.unit.root.string(At.producer)?.startsWith('GNU') ?? false;
}
