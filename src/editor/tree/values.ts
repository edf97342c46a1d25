import { posix } from 'node:path';
import type { RegisterInfo } from '../../device/backend/description.js';
import { assignExpression } from '../../device/debug/variables/assignment.js';
import { showOnOneLine } from '../../device/debug/variables/format.js';
import { childrenOf, summarize } from '../../device/debug/variables/inspection.js';
import { registerValue } from '../../device/debug/variables/register-values.js';
import type { Scope } from '../../device/debug/variables/scope.js';
import type { Variable } from '../../device/debug/variables/variable.js';
import { Tag } from '../../device/firmware/dwarf/constants.js';
import type { Entry, Unit } from '../../device/firmware/dwarf/entry.js';
import type { Firmware } from '../../device/firmware/firmware.js';
import { append, lazy } from '../../device/firmware/lookup.js';
import { staticAddressOf } from '../../device/firmware/name-index.js';
import type { Stop } from '../../device/target/stop.js';
import { group, type Item, note, type Row } from './item.js';

/** For an editor that asks for all of a huge array at once. */
const MAX_ELEMENTS = 10_000;

export function valueItem(scope: Scope, name: string, find: () => Promise<Variable>, isAlwaysHex = false): Item {
  const variable = lazy(find);
  return {
    name,
    async show(hex): Promise<Row> {
      const { text, type, address, elements, members } = await summarize(await variable(), hex || isAlwaysHex);
      const expression = (await variable()).name;
      return { value: text, type, expression, address, elements, hasChildren: elements + members > 0 };
    },
    async children(start, count): Promise<Item[]> {
      const page = await childrenOf(await variable(), start, Math.min(count, MAX_ELEMENTS));
      return page.map((child) => valueItem(scope, child.name, async () => child.variable));
    },
    assign: async (source) => assignExpression(scope, await variable(), source),
    async data(): ReturnType<NonNullable<Item['data']>> {
      const { address, type, name: expression } = await variable();
      return address === undefined ? undefined : { address, size: type.size, name: expression };
    },
  };
}

/** `stop` is given for the innermost frame, which shows what a function has just returned to it. */
export function localsOf(scope: Scope, stop: Stop | undefined): Item[] {
  const locals = [...scope.names.locals()].map(([name, entry]) =>
    valueItem(scope, name, () => scope.variableOf(entry, name)),
  );
  return stop?.value === undefined ? locals : [note('(returned)', showOnOneLine(stop.value)), ...locals];
}

function fileOf({ root }: Unit): string {
  return posix.basename(root.name ?? '?');
}

function isOutsideFunctions({ parent }: Entry): boolean {
  return !parent || (parent.tag !== Tag.subprogram && isOutsideFunctions(parent));
}

/** By the file that defines them. A name that several files have is spelled with its file. */
function staticsByUnit(firmware: Firmware): Map<Unit, { name: string; spelled: string; entry: Entry }[]> {
  const byUnit = new Map<Unit, { name: string; spelled: string; entry: Entry }[]>();
  for (const [name, entries] of firmware.index.values()) {
    const defined = entries.filter(
      (entry) => entry.tag === Tag.variable && isOutsideFunctions(entry) && staticAddressOf(entry) !== undefined,
    );
    for (const entry of defined)
      append(byUnit, entry.unit, { name, spelled: defined.length > 1 ? `${fileOf(entry.unit)}:${name}` : name, entry });
  }
  return byUnit;
}

export function staticsOf(scope: Scope, unit = scope.names.code?.unit): Item[] {
  const statics = (unit && staticsByUnit(scope.firmware).get(unit)) ?? [];
  return statics.map(({ name, spelled, entry }) => valueItem(scope, name, () => scope.variableOf(entry, spelled)));
}

/** A group for each file, so that opening them reads nothing. */
export function globalsOf(scope: Scope): Item[] {
  return [...staticsByUnit(scope.firmware).keys()]
    .map((unit) => group(fileOf(unit), () => staticsOf(scope, unit)))
    .sort((a, b) => a.name.localeCompare(b.name));
}

/** The general registers as the frame has them, and then a group with the others. */
export async function registersOf(scope: Scope): Promise<Item[]> {
  const { registers } = scope.access.core;
  const items = async (wanted: readonly RegisterInfo[]): Promise<Item[]> =>
    [...(await registers.readMany(wanted)).keys()].map(({ name, type = '' }) => {
      const find = async (): Promise<Variable> =>
        (await registerValue(scope, `$${name}`, scope.frame?.activation)) as Variable;
      return valueItem(scope, name, find, !/float|ieee|double/.test(type));
    });
  const { general, all } = registers;
  const others = all.filter((register) => register.name !== '' && !general.includes(register));
  return [...(await items(general)), ...(others.length > 0 ? [group('Other', () => items(others))] : [])];
}
