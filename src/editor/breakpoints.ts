import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { stopLocation } from '../commands/framework/params.js';
import { isDeviceError } from '../device/common/errors.js';
import { hex } from '../device/common/words.js';
import { actionsFor } from '../device/debug/breakpoints/rules.js';
import { catchFaults } from '../device/debug/fault/explain.js';
import type { Site } from '../device/firmware/firmware.js';
import { sitesOfLine } from '../device/firmware/sites.js';
import type { Breakpoint, Setup } from '../device/target/breakpoint-table.js';
import type { Core } from '../device/target/core.js';
import type { Handlers } from './client.js';
import { setDataBreakpoint } from './data-breakpoints.js';
import type { Debuggee } from './debuggee.js';
import { explain, isRefusal } from './errors.js';
import { addressOf } from './memory.js';
import { fileInFirmware, sourceOf } from './sources.js';
import type { Stops } from './stops.js';

export const FAULT_FILTER: Dap.ExceptionBreakpointsFilter = {
  filter: 'fault',
  label: 'Faults',
  description: 'Stop before a fault handler runs',
  default: true,
};

type Options = Pick<Dap.SourceBreakpoint, 'condition' | 'hitCondition' | 'logMessage'>;

/** One of the editor's breakpoints. It has a slot in each core that took it. */
interface Entry {
  readonly id: number;
  /** All that the editor said of it. One that it sends again unchanged keeps its slot and its count. */
  readonly key: string;
  insert(core: Core): Promise<unknown>;
  problem?: string | undefined;
  /** What the editor was last told. */
  shown?: string;
}

export async function sitesAt(core: Core, loc: string): Promise<readonly Site[]> {
  return stopLocation().parse([loc], core);
}

/** The editor's breakpoints of every kind. They share the cores' slots with those of the console. */
export class Breakpoints {
  /** A request replaces one group: those of a file, or all of another kind. */
  private readonly groups = new Map<string, Entry[]>();
  private lastId = 0;
  private wantsFaults = false;
  private queue: Promise<unknown> = Promise.resolve();

  readonly handlers: Handlers = {
    setBreakpoints: ({ source, breakpoints = [] }: Dap.SetBreakpointsArguments) => {
      const { client } = this.debuggee;
      const path = client.toPath(source.path ?? source.name ?? '').replaceAll('\\', '/');
      return this.replaceInCode(`file ${path}`, 'breakpoint', breakpoints, (core, { line }) => {
        const firmware = core.requireFirmware();
        return sitesOfLine(firmware, fileInFirmware(firmware, path), line + 1 - client.firstLine);
      });
    },
    setFunctionBreakpoints: ({ breakpoints }: Dap.SetFunctionBreakpointsArguments) =>
      this.replaceInCode('functions', 'function breakpoint', breakpoints, (core, { name }) => sitesAt(core, name)),
    setInstructionBreakpoints: ({ breakpoints }: Dap.SetInstructionBreakpointsArguments) =>
      this.replaceInCode('instructions', 'instruction breakpoint', breakpoints, (_, each) => [
        { address: addressOf(each.instructionReference, each.offset) },
      ]),
    setDataBreakpoints: ({ breakpoints }: Dap.SetDataBreakpointsArguments) =>
      this.replace('data', 'data breakpoint', breakpoints, setDataBreakpoint),
    setExceptionBreakpoints: async ({ filters }: Dap.SetExceptionBreakpointsArguments) => {
      const wanted = filters.includes(FAULT_FILTER.filter);
      if (wanted === this.wantsFaults) return;
      this.wantsFaults = wanted;
      await this.whileHalted(() => (wanted ? this.catchFaults() : this.releaseFaults()));
    },
  };

  constructor(
    private readonly debuggee: Debuggee,
    private readonly stops: Stops,
  ) {
    const report = (): void => this.reportChanges();
    debuggee.events.on('changed', report).on('moved', report);
  }

  /** After a load, which may have brought code for those that had none. The caller holds the lock. */
  async retry(): Promise<void> {
    for (const entry of [...this.groups.values()].flat()) await this.insert(entry);
    this.reportChanges();
  }

  /** The handlers may change as the firmware starts, so this is done again then. The caller holds the lock. */
  async catchFaults(): Promise<void> {
    for (const core of this.wantsFaults ? this.debuggee.cores : [])
      await catchFaults(core).catch((error: unknown) => {
        // Without the breakpoint, a pause still tells of the fault.
        if (!isRefusal(error)) throw error;
      });
  }

  private async releaseFaults(): Promise<void> {
    for (const { breakpoints } of this.debuggee.cores)
      for (const { number, isForFaults } of breakpoints.all) if (isForFaults) await breakpoints.remove(number);
  }

  private replaceInCode<Wanted extends Options>(
    group: string,
    kind: string,
    wanted: readonly Wanted[],
    find: (core: Core, wanted: Wanted) => Promise<readonly Site[]> | readonly Site[],
  ): Promise<{ breakpoints: Dap.Breakpoint[] }> {
    return this.replace(group, kind, wanted, async (core, each, setup) => {
      const { breakpoints } = core;
      const set = (): Promise<Breakpoint> =>
        breakpoints.set(breakpoints.nextFree, async () => core.breakpointsAt(await find(core, each)), setup);
      try {
        return await set();
      } catch (error) {
        // Catching faults is on by default, and must not cost the user a breakpoint.
        const catcher = breakpoints.all.find(({ isForFaults, sites }) => isForFaults && sites[0].type === 'hardware');
        if (!catcher || !isDeviceError(error, 'MEMORY')) throw error;
        await breakpoints.remove(catcher.number);
        const breakpoint = await set().catch(async () => {
          await this.catchFaults();
          throw error;
        });
        core.target.warn('faults no longer stop the core, as a breakpoint needed that comparator; pause to see one');
        return breakpoint;
      }
    });
  }

  private replace<Wanted extends Options>(
    group: string,
    kind: string,
    wanted: readonly Wanted[],
    set: (core: Core, wanted: Wanted, setup: Setup) => Promise<unknown>,
  ): Promise<{ breakpoints: Dap.Breakpoint[] }> {
    const print = (line: string): undefined => void this.debuggee.client.print('console', `${line}\n`);
    const create = (each: Wanted, key: string): Entry => {
      const id = ++this.lastId;
      const rules = { when: each.condition, hits: each.hitCondition, log: each.logMessage };
      const insert = (core: Core): Promise<unknown> =>
        set(core, each, async (places) => ({ ...(await actionsFor(core, places, rules, print)), owner: { id, kind } }));
      return { id, key, insert };
    };
    return this.whileHalted(async () => {
      const old = [...(this.groups.get(group) ?? [])];
      const entries = wanted.map((each) => {
        const key = JSON.stringify(each);
        const at = old.findIndex((entry) => entry.key === key);
        return (at >= 0 && old.splice(at, 1)[0]) || create(each, key);
      });
      this.groups.set(group, entries);
      for (const entry of old) await this.remove(entry);
      for (const entry of entries) await this.insert(entry);
      return { breakpoints: entries.map((entry) => this.show(entry)) };
    });
  }

  /** One at a time, since halting the core releases the lock. */
  private whileHalted<T>(work: () => Promise<T>): Promise<T> {
    const { debuggee, stops } = this;
    const done = this.queue.then(() => stops.hold(() => debuggee.run(debuggee.firstCore, 'bkpt', 'pause', work)));
    this.queue = done.catch(() => undefined);
    return done;
  }

  private slotOf({ breakpoints, watchpoints }: Core, { id }: Entry): Breakpoint | undefined {
    return [...breakpoints.all, ...watchpoints.all].find(({ owner }) => owner?.id === id);
  }

  private async insert(entry: Entry): Promise<void> {
    entry.problem = undefined;
    for (const core of this.debuggee.cores.filter((each) => !this.slotOf(each, entry)))
      await entry.insert(core).catch((error: unknown) => {
        if (!isRefusal(error)) throw error;
        entry.problem ??= explain(error);
      });
  }

  private async remove({ id }: Entry): Promise<void> {
    for (const table of this.debuggee.cores.flatMap((core) => [core.breakpoints, core.watchpoints]))
      for (const { number, owner } of table.all) if (owner?.id === id) await table.remove(number);
  }

  private describe(entry: Entry): Dap.Breakpoint {
    const { id, problem = 'it was removed or disabled; set it again' } = entry;
    for (const core of this.debuggee.cores) {
      const slot = this.slotOf(core, entry);
      if (!slot?.isEnabled) continue;
      const { origin } = slot.sites[0];
      if (!origin) return { id, verified: true };
      const { source, line } = sourceOf(this.debuggee.client, core, core.firmware?.callsAt(origin)[0] ?? {});
      return { id, verified: true, source, line, instructionReference: hex(origin.address) };
    }
    return { id, verified: false, message: problem };
  }

  private show(entry: Entry): Dap.Breakpoint {
    const breakpoint = this.describe(entry);
    entry.shown = JSON.stringify(breakpoint);
    return breakpoint;
  }

  /** The console may have removed some or loaded other firmware, and a watched local may have ended. */
  private reportChanges(): void {
    for (const entry of [...this.groups.values()].flat()) {
      const { shown } = entry;
      const breakpoint = shown && this.show(entry);
      if (entry.shown !== shown) this.debuggee.client.notify('breakpoint', { reason: 'changed', breakpoint });
    }
  }
}
