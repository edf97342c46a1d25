import { stopLocation } from '../../../commands/framework/params.js';
import { describePlace } from '../../../commands/framework/places.js';
import { printable, quote } from '../../../device/common/errors.js';
import { hex } from '../../../device/common/words.js';
import type { Breakpoint } from '../../../device/target/breakpoint-table.js';
import type { Core } from '../../../device/target/core.js';
import type { Value } from '../../../interp/values/value.js';
import type { GdbCall } from './call.js';
import { type GdbCommand, required, type Shown, splitWord, usageError } from './command.js';
import { locOf } from './places.js';
import { undisplay } from './values.js';

interface Slot {
  readonly command: 'bkpt' | 'watch';
  readonly breakpoint: Breakpoint;
}

function slotsOf({ breakpoints, watchpoints }: Core): Slot[] {
  return [
    ...breakpoints.all.map((breakpoint): Slot => ({ command: 'bkpt', breakpoint })),
    ...watchpoints.all.map((breakpoint): Slot => ({ command: 'watch', breakpoint })),
  ];
}

function numbered(core: Core, word: string): Slot[] {
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(word) ?? [];
  if (first === undefined) throw usageError(`bad breakpoint number ${quote(word)}; see "info break"`);
  const found = slotsOf(core).filter(({ breakpoint: { number } }) => number >= Number(first) && number <= Number(last));
  if (found.length === 0) throw usageError(`no breakpoint or watchpoint ${word}; see "info break"`);
  if (first === last && found.length > 1)
    throw usageError(`${word} is both a breakpoint and a watchpoint; use "bkpt ${word} ..." or "watch ${word} ..."`);
  return found;
}

/** Applies the words to each slot of a list such as `1 3-5`, or with no list to all. */
async function changeEach(call: GdbCall, numbers: string, ...words: Value[]): Promise<void> {
  const { core } = call;
  const named = numbers.split(/\s+/).filter((word, at) => word !== '' && !(at === 0 && 'breakpoints'.startsWith(word)));
  const slots = named.length > 0 ? named.flatMap((word) => numbered(core, word)) : slotsOf(core);
  for (const [breakpoint, command] of new Map(slots.map((slot) => [slot.breakpoint, slot.command])))
    await call.pmem(command, breakpoint.number, ...words);
}

/** Takes `if EXPR` off the end, as the option that stands for it. */
function splitCondition(rest: string): [what: string, options: string[]] {
  const [, what, condition] = /^(.*?)(?:^|\s)if\b(.*)$/s.exec(rest) ?? [];
  if (what === undefined) return [rest, []];
  return [what.trim(), ['-when', required(condition?.trim() ?? '', 'the condition', 'b main.c:42 if count > 3')]];
}

async function add(call: GdbCall, command: Slot['command'], loc: string, options: readonly Value[]): Promise<number> {
  const { core, state } = call;
  const number = Math.max(state.lastNumber, ...slotsOf(core).map(({ breakpoint }) => breakpoint.number)) + 1;
  await call.pmem(command, number, ...options, '--', loc);
  state.lastNumber = number;
  return number;
}

function breakWith(...options: string[]): GdbCommand['run'] {
  return async (call, rest) => {
    const [spec, condition] = splitCondition(rest);
    const number = await add(call, 'bkpt', await locOf(call, spec), [...options, ...condition]);
    const { breakpoints, firmware } = call.core;
    // A running core may have used up a temporary one already.
    const sites = breakpoints.all.find((each) => each.number === number)?.sites ?? [];
    const [site] = sites;
    const place = site && describePlace(firmware?.callsAt(site.origin ?? site)[0] ?? {});
    const details = [
      site && `at ${hex(site.address)}`,
      place && `in ${place}`,
      sites.length > 1 && `(${sites.length} places)`,
    ];
    return [options.includes('-once') && 'temporary', 'breakpoint', number, ...details].filter(Boolean).join(' ');
  };
}

/** Without symbols a LOC is only a number, so the expression is worked out here. */
async function watchedLoc(call: GdbCall, source: string): Promise<[loc: string, ...options: Value[]]> {
  if (/^0x[\da-f]+$/i.test(source)) return [source];
  const { extentOf, namesPlace } = await import('../../../device/debug/expression/extent.js');
  return call.onTarget('print', 'pause', async (core) => {
    if (await namesPlace(core, source)) {
      const extent = core.firmware ? undefined : await extentOf(core, source);
      return extent ? [hex(extent.address), '-size', extent.size ?? 4] : [source];
    }
    await extentOf(core, source);
    throw usageError(`${quote(source)} is not in memory; watch a variable, as in "watch count if count > 3"`);
  });
}

function watchFor(access: 'write' | 'read' | 'access'): GdbCommand['run'] {
  return async (call, rest) => {
    const [source, condition] = splitCondition(rest.replace(/^-l(?:ocation)?\s+/, ''));
    const [loc, ...size] = await watchedLoc(call, required(source, 'the expression', 'watch count'));
    const number = await add(call, 'watch', loc, ['-on', access, ...size, ...condition]);
    if (access === 'write') call.state.changeWatchers.add(number);
    return `${access === 'write' ? '' : `${access} `}watchpoint ${number} on ${printable(source)}`;
  };
}

async function clear(call: GdbCall, spec: string): Promise<string> {
  const loc = await locOf(call, spec);
  const sites = await call.onTarget('sym', 'nothing', async (core) => stopLocation().parse([loc], core));
  const numbers = call.core.breakpoints.all
    .filter((each) => each.sites.some(({ address }) => sites.some((site) => site.address === address)))
    .map(({ number }) => number);
  if (numbers.length === 0) throw usageError(`no breakpoint at ${quote(spec || loc)}; see "info break"`);
  for (const number of numbers) await call.pmem('bkpt', number, 'off');
  return `deleted breakpoint ${numbers.join(', ')}`;
}

const PLACE = '[LOC] [if EXPR]';
const WATCHED = 'EXPR [if EXPR]';

export const BREAKPOINTS: readonly GdbCommand[] = [
  {
    names: ['b[reak]'],
    args: PLACE,
    summary: 'Set a breakpoint. LOC may also be `42`, `+2` or `*ADDRESS`',
    ours: 'bkpt add LOC -when EXPR',
    isForeignToTcl: () => true,
    run: breakWith(),
  },
  {
    names: ['tb[reak]'],
    args: PLACE,
    summary: 'The same, for one hit',
    ours: 'bkpt add LOC -once',
    run: breakWith('-once'),
  },
  {
    names: ['hb[reak]'],
    args: PLACE,
    summary: 'The same, in hardware',
    ours: 'bkpt add LOC -hw',
    run: breakWith('-hw'),
  },
  { names: ['wa[tch]'], args: WATCHED, summary: 'Stop when it changes', ours: 'watch add LOC', run: watchFor('write') },
  {
    names: ['rw[atch]'],
    args: WATCHED,
    summary: 'Stop when it is read',
    ours: 'watch add LOC -on read',
    run: watchFor('read'),
  },
  {
    names: ['aw[atch]'],
    args: WATCHED,
    summary: 'Stop when it is read or written',
    ours: 'watch add LOC -on access',
    run: watchFor('access'),
  },
  {
    names: ['del[ete]', 'd'],
    args: '[N...]',
    summary: 'Remove breakpoints and watchpoints, such as `1 3-5`, or all',
    ours: 'bkpt SLOT off',
    run(call, rest): Shown {
      const [word, numbers] = splitWord(rest);
      return word === 'display' ? undisplay(call, numbers) : changeEach(call, rest, 'off');
    },
  },
  { names: ['clear'], args: '[LOC]', summary: 'Remove the breakpoints at a place', ours: 'bkpt SLOT off', run: clear },
  {
    names: ['disab[le]', 'disa'],
    args: '[N...]',
    summary: 'Turn them off',
    ours: 'bkpt SLOT -disable',
    run: (call, rest) => changeEach(call, rest, '-disable'),
  },
  {
    names: ['ena[ble]'],
    args: '[N...]',
    summary: 'Turn them on',
    ours: 'bkpt SLOT -enable',
    run: (call, rest) => changeEach(call, rest, '-enable'),
  },
  {
    names: ['cond[ition]'],
    args: 'N [EXPR]',
    summary: 'Set a condition, or take it away',
    ours: 'bkpt SLOT -when EXPR',
    async run(call, rest): Shown {
      const [number, condition] = splitWord(required(rest, 'the number', 'condition 1 count > 3'));
      for (const { command, breakpoint } of numbered(call.core, number))
        await call.pmem(command, breakpoint.number, '-when', condition);
    },
  },
  {
    names: ['ig[nore]'],
    args: 'N COUNT',
    summary: 'Pass over the next hits',
    ours: 'bkpt SLOT -hits >COUNT',
    async run(call, rest): Shown {
      const [number, count] = splitWord(rest);
      if (!/^\d+$/.test(count)) throw usageError('a number and a count are needed; write them as in "ignore 1 5"');
      for (const { command, breakpoint } of numbered(call.core, number))
        await call.pmem(command, breakpoint.number, '-hits', `>${breakpoint.hits + Number(count)}`);
    },
  },
];
