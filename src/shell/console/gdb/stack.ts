import { deviceKindOf } from '../../../commands/framework/bridge.js';
import type { Datum } from '../../../device/common/datum.js';
import { printable } from '../../../device/common/errors.js';
import { showFields } from '../../../device/debug/variables/format.js';
import { TclError } from '../../../interp/values/completion.js';
import { type GdbCall, recordsOf } from './call.js';
import { countOf, type GdbCommand, splitWord, usageError } from './command.js';

/** The selected frame's parameters, or its other variables. */
export async function listVariables(call: GdbCall, wanted: 'arguments' | 'locals'): Promise<string> {
  const { Tag } = await import('../../../device/firmware/dwarf/constants.js');
  const { readOrNote } = await import('../../../device/debug/variables/reading.js');
  return call.inScope('locals', 'halted', async (scope) => {
    const values = new Map<string, Datum>();
    for (const [name, entry] of scope.locals())
      if ((entry.tag === Tag.parameter) === (wanted === 'arguments'))
        values.set(name, await readOrNote(() => scope.variableOf(entry, name)));
    return showFields(values).join('\n') || `no ${wanted}`;
  });
}

export async function backtrace(call: GdbCall, rest: string): Promise<string> {
  const [, full, sign, digits] = /^(-?full)?\s*(?:(-?)(\d+))?$/.exec(rest) ?? [];
  if (rest !== '' && !full && digits === undefined) throw usageError('write "bt", "bt N", "bt -N" or "bt full"');
  const frames = (await call.view('bt')).split(/\n(?=#)/);
  const count = digits === undefined ? frames.length : countOf(digits);
  const first = sign ? Math.max(0, frames.length - count) : 0;
  const shown: string[] = [];
  for (const [at, frame] of frames.slice(first, first + count).entries()) {
    const [heading = '', ...notes] = frame.split('\n');
    const locals = full ? (await call.view('locals', '-frame', first + at)).replace(/^/gm, '      ') : [];
    shown.push(...[heading, locals, notes].flat());
  }
  return shown.join('\n');
}

/** Undefined if the firmware has no RTOS that we know. */
async function tasksOf(call: GdbCall): Promise<{ ids: string[]; names: string[]; shown: string } | undefined> {
  if (!call.core.firmware) return undefined;
  try {
    const { value, shown } = await call.resultAndView('tasks');
    const rows = recordsOf(value);
    return { ids: rows.map(({ id = '' }) => id), names: rows.map(({ name = '' }) => name), shown };
  } catch (error) {
    if (error instanceof TclError && ['USAGE', 'UNSUPPORTED'].includes(deviceKindOf(error) ?? '')) return undefined;
    throw error;
  }
}

/** The tasks, with the numbers that `thread` takes. With no RTOS, the cores. */
export async function listThreads(call: GdbCall): Promise<string> {
  const tasks = await tasksOf(call);
  if (!tasks) return call.tcl('pmem list');
  const width = `${tasks.ids.length}`.length;
  const numbered = (line: string, at: number): string =>
    at > tasks.ids.length ? line : `${`${at || ''}`.padStart(width)} ${line}`;
  return tasks.shown.split('\n').map(numbered).join('\n');
}

async function thread(call: GdbCall, rest: string): Promise<string> {
  const tasks = await tasksOf(call);
  if (splitWord(rest)[0] === 'apply') {
    if (!/^apply\s+all\s+(?:bt|backtrace|where)$/.test(rest)) throw usageError('only "thread apply all bt" is known');
    if (!tasks) return call.tcl('pmem all bt');
    const traces: string[] = [];
    for (const [at, id] of tasks.ids.entries())
      traces.push(`thread ${at + 1}, ${printable(tasks.names[at] ?? '')}:\n${await call.view('bt', '-task', id)}`);
    return traces.join('\n\n');
  }
  if (tasks) return call.view('task', ...(rest ? [(/^\d+$/.test(rest) && tasks.ids[Number(rest) - 1]) || rest] : []));
  if (rest !== '') call.shorthand.use(call.session.requireNumberOf(call.session.core(rest)));
  return `core ${call.shorthand.core}`;
}

export const STACK: readonly GdbCommand[] = [
  {
    names: ['backt[race]', 'bt'],
    args: '[full] [N]',
    summary: 'List the frames',
    ours: 'bt',
    run: backtrace,
  },
  {
    names: ['f[rame]'],
    args: '[N]',
    summary: 'Select a frame, as do `up` and `down`',
    ours: 'frame N',
    run: (call, rest) => call.view('frame', ...(rest ? [rest] : [])),
  },
  {
    names: ['thre[ad]', 't'],
    args: '[N]',
    summary: 'Select a task, or with no RTOS a core. Also `thread apply all bt`',
    ours: 'task NAME',
    run: thread,
  },
];
