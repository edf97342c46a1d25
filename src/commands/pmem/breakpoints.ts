import { DeviceError, printable } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import type { Breakpoint, BreakpointTable, Choices } from '../../device/target/breakpoint-table.js';
import type { Core } from '../../device/target/core.js';
import { shorten } from '../../interp/values/completion.js';
import { dict } from '../../interp/values/dict.js';
import { list } from '../../interp/values/list.js';
import { flag, text, type Value } from '../../interp/values/value.js';
import { table } from '../framework/layout.js';
import {
  count,
  keyword,
  oneOf,
  optional,
  type Param,
  type Params,
  sizedLocation,
  stopLocation,
  string,
  toggle,
  type ValuesOf,
} from '../framework/params.js';
import { describePlace } from '../framework/places.js';
import { type CoreCall, type Subcommand, subcommand, withView } from '../framework/record.js';
import { ACTION_OPTIONS, actionsOf } from './actions.js';

/** What differs between `bkpt` and `watch`. */
interface SlotKind<Where, Options extends Params> {
  readonly name: string;
  readonly noun: string;
  /** What the options mean. */
  readonly details: string;
  readonly location: Param<Where>;
  readonly options: Options;
  /** A location and options. */
  readonly example: string;
  /** What the listing has besides `slot`, `addr` and `hits`. */
  readonly columns: Readonly<Record<string, (slot: Breakpoint) => Value>>;
  tableOf(core: Core): BreakpointTable;
  choices(core: Core, where: Where, options: ValuesOf<Options>): Promise<Choices[]>;
}

function placeOf({ firmware }: Core, { sites }: Breakpoint): string {
  const place = describePlace(firmware?.callsAt(sites[0].origin ?? sites[0])[0] ?? {});
  return sites.length > 1 ? `${place} (${sites.length} places)` : place;
}

function slotCommands<Where, Options extends Params>(kind: SlotKind<Where, Options>): Subcommand[] {
  const { name, noun, example, tableOf } = kind;
  const options = { ...kind.options, ...ACTION_OPTIONS, task: optional(string('NAME-OR-ID')) };
  // Kept as a way to look it up, so that the slot follows its symbol when firmware is loaded.
  const location: Param<() => Promise<Where>> = {
    ...kind.location,
    parse: (words, core) => async () => kind.location.parse(words, core),
  };
  const set = async (call: CoreCall, slot: number, where: () => Promise<Where>, values: object): Promise<void> => {
    const { task: nameOrId } = values as { task?: string };
    const task =
      nameOrId === undefined
        ? undefined
        : await (await import('../../device/debug/rtos/tasks.js')).taskFilter(call.core, nameOrId);
    await tableOf(call.core).set(
      slot,
      async () => kind.choices(call.core, await where(), values as ValuesOf<Options>),
      { ...actionsOf(call, `${noun} ${slot}`, values as ValuesOf<typeof ACTION_OPTIONS>), task },
    );
  };
  const columns = Object.entries<(slot: Breakpoint) => Value>({
    slot: ({ number }) => number,
    addr: ({ sites: [site] }) => hex(site.address),
    ...kind.columns,
    hits: ({ hits }) => hits,
    once: ({ isOnce }) => flag(isOnce ?? false),
    if: ({ condition }) => condition?.source ?? '',
    do: ({ script }) => script?.source ?? '',
  });
  return [
    subcommand({
      name,
      summary: `Remove one ${noun}`,
      args: { slot: count('SLOT'), off: keyword('off') },
      needs: 'pause',
      example: `pmem 0 ${name} 0 ${example}; pmem 0 ${name} 0 off`,
      run: ({ core }, { slot }) => tableOf(core).remove(slot),
    }),
    subcommand({
      name,
      summary: `Set or replace a ${noun}. ${kind.details}. A hit counts only in the task that \`-task\` names, and only if \`-if\` holds; \`-do\` then runs, and may resume; \`-once\` then removes it. If the target refuses, that is an error now, and the slot stays as it was`,
      args: { slot: count('SLOT'), where: location },
      options,
      needs: 'pause',
      example: `pmem 0 ${name} 0 ${example}`,
      run: (call, values) => set(call, values.slot, values.where, values),
    }),
    subcommand({
      name: `${name} add`,
      summary: `Set a ${noun} in the lowest free slot, and return the slot`,
      args: { where: location },
      options,
      needs: 'pause',
      example: `pmem 0 ${name} add ${example}`,
      async run(call, values) {
        const slot = tableOf(call.core).nextFree;
        await set(call, slot, values.where, values);
        return slot;
      },
    }),
    subcommand({
      name: `${name} clear`,
      summary: `Remove every ${noun}`,
      needs: 'pause',
      example: `pmem 0 ${name} clear`,
      run: ({ core }) => tableOf(core).clear(),
    }),
    subcommand({
      name,
      summary: `List the ${noun}s, each as a dict with ${columns.map(([key]) => `\`${key}\``).join(', ')}`,
      needs: 'nothing',
      example: `pmem 0 ${name}`,
      async run({ core }) {
        await core.target.control.settledState();
        const slots = tableOf(core).all;
        const rows = slots.map((slot) => ({
          ...Object.fromEntries(columns.map(([key, read]) => [key, read(slot)])),
          ...(slot.task && { task: slot.task.source }),
        }));
        const cells = [
          [...columns.map(([key]) => key), core.firmware ? 'where' : ''],
          ...slots.map((slot) => [
            ...columns.map(([, read]) => shorten(text(read(slot)).replace(/\s+/g, ' '), 30)),
            placeOf(core, slot) + (slot.task ? ` in task ${printable(slot.task.source)}` : ''),
          ]),
        ];
        return withView(list(rows.map(dict)), () => (rows.length > 0 ? table(cells) : `no ${noun}s`));
      },
    }),
  ];
}

export const breakpointCommands = slotCommands({
  name: 'bkpt',
  noun: 'breakpoint',
  details: 'It is a software one if the stub takes that, else a hardware one; `-hw` or `-sw` insists',
  location: stopLocation(),
  options: { hw: toggle(), sw: toggle() },
  example: '0xbff',
  columns: { type: ({ sites: [site] }) => (site.type === 'hardware' ? 'hw' : 'sw') },
  tableOf: (core) => core.breakpoints,
  async choices(core, sites, { hw, sw }) {
    if (hw && sw) throw new DeviceError('USAGE', 'a breakpoint cannot be both -hw and -sw; give one, or neither');
    return core.breakpointsAt(sites, hw ? 'hardware' : sw ? 'software' : undefined);
  },
});

export const watchpointCommands = slotCommands({
  name: 'watch',
  noun: 'watchpoint',
  details: 'By default it watches for writes, to all of a variable or else to 4 bytes. The core stops after the access',
  location: sizedLocation(),
  options: { size: optional(count('N', 1, 2 ** 31)), on: optional(oneOf(['write', 'read', 'access']), 'write') },
  example: '0x102 -size 2',
  columns: { size: ({ sites: [site] }) => site.size, on: ({ sites: [site] }) => site.type },
  tableOf: (core) => core.watchpoints,
  async choices(core, { address, size: whole = 4 }, { size = whole, on }) {
    return [core.watchpointAt(address, size, on)];
  },
});
