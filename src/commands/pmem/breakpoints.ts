import { DeviceError, printable } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import type { Breakpoint, BreakpointTable, Setup } from '../../device/target/breakpoint-table.js';
import type { Core } from '../../device/target/core.js';
import { shorten } from '../../interp/values/completion.js';
import { dict } from '../../interp/values/dict.js';
import { list } from '../../interp/values/list.js';
import { asInteger } from '../../interp/values/numbers.js';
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
  toggle,
  type ValuesOf,
} from '../framework/params.js';
import { describePlace } from '../framework/places.js';
import { type CoreCall, type Subcommand, subcommand, withView } from '../framework/record.js';
import { ACTION_OPTIONS, type ActionOptions, setupOf } from './actions.js';

/** Kept as a way to look it up, so that the slot follows its symbol when firmware is loaded. */
interface Location<Where> {
  /** As it was written, unless it is a number. */
  readonly name: string | undefined;
  locate(): Promise<Where>;
}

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
  set(core: Core, slot: number, where: Location<Where>, options: ValuesOf<Options>, setup: Setup): Promise<unknown>;
}

function placeOf({ firmware }: Core, { sites, task }: Breakpoint): string {
  const [site] = sites;
  const place = printable(site.watched?.name ?? '') || describePlace(firmware?.callsAt(site.origin ?? site)[0] ?? {});
  return `${place}${sites.length > 1 ? ` (${sites.length} places)` : ''}${task ? ` in task ${printable(task.source)}` : ''}`;
}

/** The listing has these keys too, and its view has a column only for those that are in use. */
const RARE_COLUMNS = Object.entries<(slot: Breakpoint) => Value>({
  enabled: ({ isEnabled }) => flag(isEnabled),
  when: ({ when }) => when?.source ?? '',
  hit_test: ({ hitTest }) => hitTest?.source ?? '',
  log: ({ log }) => log?.source ?? '',
});

function slotCommands<Where, Options extends Params>(kind: SlotKind<Where, Options>): Subcommand[] {
  const { name, noun, example, tableOf } = kind;
  const options = { ...kind.options, ...ACTION_OPTIONS };
  const location: Param<Location<Where>> = {
    ...kind.location,
    parse: (words, core) => ({
      name: words.filter((word) => asInteger(word) === undefined).map(text)[0],
      locate: async () => kind.location.parse(words, core),
    }),
  };
  const set = async (call: CoreCall, slot: number, where: Location<Where>, values: object): Promise<void> => {
    const setup = setupOf(call, `${noun} ${slot}`, values as ActionOptions);
    await kind.set(call.core, slot, where, values as ValuesOf<Options>, setup);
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
      summary: `Set or replace a ${noun}. ${kind.details}. A hit counts only in the task that \`-task\` names, and only if \`-when\` (C) and \`-if\` (Tcl) hold. \`-hits\` chooses among the hits, as \`5\`, \`>5\` or \`%5\`. \`-log\` then prints, with each \`{EXPR}\` filled in, and goes on; \`-do\` runs, and may resume; \`-once\` removes it. If the target refuses, that is an error now, and the slot stays as it was`,
      args: { slot: count('SLOT'), where: location },
      options,
      needs: 'pause',
      example: `pmem 0 ${name} 0 ${example}`,
      run: (call, values) => set(call, values.slot, values.where, values),
    }),
    subcommand({
      name,
      summary: `Change a ${noun}, and keep its place and its count. An empty value takes that option away`,
      args: { slot: count('SLOT') },
      options: ACTION_OPTIONS,
      needsOption: true,
      needs: 'pause',
      example: `pmem 0 ${name} 0 ${example}; pmem 0 ${name} 0 -disable`,
      run: (call, values) => tableOf(call.core).change(values.slot, setupOf(call, `${noun} ${values.slot}`, values)),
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
      summary: `List the ${noun}s, each as a dict with ${[...columns, ...RARE_COLUMNS].map(([key]) => `\`${key}\``).join(', ')}`,
      needs: 'nothing',
      example: `pmem 0 ${name}`,
      async run({ core }) {
        await core.target.control.settledState();
        const slots = tableOf(core).all;
        const rows = slots.map((slot) => ({
          ...Object.fromEntries([...columns, ...RARE_COLUMNS].map(([key, read]) => [key, read(slot)])),
          ...(slot.task && { task: slot.task.source }),
        }));
        const isInUse = (value: Value): boolean => value !== '' && value !== flag(true);
        const shown = [...columns, ...RARE_COLUMNS.filter(([, read]) => slots.map(read).some(isInUse))];
        const cells = [
          [...shown.map(([key]) => key), core.firmware ? 'where' : ''],
          ...slots.map((slot) => [
            ...shown.map(([, read]) => shorten(text(read(slot)).replace(/\s+/g, ' '), 30)),
            placeOf(core, slot),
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
  set(core, slot, { locate }, { hw, sw }, setup) {
    if (hw && sw) throw new DeviceError('USAGE', 'a breakpoint cannot be both -hw and -sw; give one, or neither');
    const only = hw ? 'hardware' : sw ? 'software' : undefined;
    return core.breakpoints.set(slot, async () => core.breakpointsAt(await locate(), only), setup);
  },
});

export const watchpointCommands = slotCommands({
  name: 'watch',
  noun: 'watchpoint',
  details:
    'By default it watches for writes, to all of a variable or else to 4 bytes. The core stops after the access. One on a local variable ends with its frame',
  location: sizedLocation(),
  options: { size: optional(count('N', 1, 2 ** 31)), on: optional(oneOf(['write', 'read', 'access']), 'write') },
  example: '0x102 -size 2',
  columns: { size: ({ sites: [site] }) => site.size, on: ({ sites: [site] }) => site.type },
  tableOf: (core) => core.watchpoints,
  set: async (core, slot, where, { size, on }, setup) =>
    (await import('../../device/debug/breakpoints/watchpoints.js')).setWatchpoint(
      core,
      slot,
      { ...where, size, on },
      setup,
    ),
});
