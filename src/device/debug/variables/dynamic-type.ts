import { isDeviceError } from '../../common/errors.js';
import { hasVtable, isSameRecord, lineageOf } from '../../firmware/classes.js';
import { demangle } from '../../firmware/demangle.js';
import { lookUpName } from '../../firmware/symbol-table.js';
import { Types, VOID } from '../../firmware/types.js';
import { Variable } from './variable.js';

async function wholeObject(object: Variable, address: bigint): Promise<Variable | undefined> {
  const { world, name } = object;
  const { model, firmware } = world;
  const table = await object.part(name, model.pointerTo(VOID), 0).targetAddress();
  // A class with no virtual function has a vtable that ends where its pointer leads.
  const symbol = firmware.symbols.at(table - 1n)?.symbol.name;
  if (!symbol?.startsWith('_ZTV')) return undefined;
  const className = demangle(symbol.replace(/\..*/, '')).replace(/^\{vtable\((.*)\)\}$/, '$1');
  const types = new Types(firmware.index);
  const type = lookUpName(firmware.index.structures(), className)
    .map((entry) => types.build(entry))
    .find((each) => lineageOf(each).some((base) => isSameRecord(base.type, object.type)));
  if (!type || isSameRecord(type, object.type)) return undefined;
  // In the Itanium ABI, which GCC and Clang follow, the way to the whole object is two words before the functions.
  const size = model.pointerSize;
  const offset = await Variable.at(world, name, model.integerOfSize(size, true), table - BigInt(2 * size)).integer();
  return offset <= 0n && -offset < type.size ? Variable.at(world, name, type, address + offset) : undefined;
}

/** The whole object that this one is a base of, going by its vtable. Otherwise, and if in doubt, itself. */
export async function asDynamicType(object: Variable): Promise<Variable> {
  const { address } = object;
  if (address === undefined || !hasVtable(object.type)) return object;
  try {
    return (await wholeObject(object, address)) ?? object;
  } catch (error) {
    if (isDeviceError(error, 'MEMORY', 'UNSUPPORTED')) return object;
    throw error;
  }
}
