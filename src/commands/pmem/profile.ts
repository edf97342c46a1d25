import { plural, printable } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import type { Core } from '../../device/target/core.js';
import { TclDict } from '../../interp/values/dict.js';
import { table } from '../framework/layout.js';
import { milliseconds } from '../framework/params.js';
import { subcommand, withView } from '../framework/record.js';

const ROWS_SHOWN = 20;
const BAR_WIDTH = 20;
/** The gaps between samples cycle through these, so that they do not alias with a loop or a timer. */
const GAPS_MS = [1, 3, 2, 5, 1, 4, 2];

async function* sampledPcs(core: Core, ms: number, signal: AbortSignal): AsyncGenerator<bigint> {
  const { control } = core;
  const { clock, control: run } = core.target;
  const wasHalted = control.state !== 'RUNNING';
  if (wasHalted) await control.resume();
  try {
    for (let taken = 0, end = clock.now() + ms; clock.now() < end; taken++) {
      await run.letRun(GAPS_MS[taken % GAPS_MS.length] as number, signal);
      if (control.state !== 'RUNNING') break;
      yield await control.sample(() => core.pc());
    }
    run.throwIfFailed();
  } finally {
    if (wasHalted) await control.halt();
  }
}

function ranked(counts: ReadonlyMap<string, number>): [string, number][] {
  return [...counts].sort(([, a], [, b]) => b - a);
}

function showProfile(counts: ReadonlyMap<string, number>): string {
  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  const rows = ranked(counts)
    .slice(0, ROWS_SHOWN)
    .map(([name, count]) => [
      `${((count / total) * 100).toFixed(1)}%`.padStart(6),
      '#'.repeat(Math.round((count / total) * BAR_WIDTH)),
      printable(name),
    ]);
  const more = counts.size > ROWS_SHOWN ? `, in ${counts.size} places` : '';
  return `${table(rows)}\n${plural(total, 'sample')}${more}`.replace(/^\n/, '');
}

export const profile = subcommand({
  name: 'profile',
  summary:
    'Run for MS, or until the core stops, halting it briefly every few milliseconds. Returns a dict of how often each ' +
    'function, or address without symbols, was found running, most first. A core that was halted is halted again',
  args: { ms: milliseconds() },
  needs: 'link',
  example: 'pmem 0 profile 100',
  async run({ core, signal, live }, { ms }) {
    const counts = new Map<string, number>();
    for await (const pc of sampledPcs(core, ms, signal)) {
      const name = core.firmware?.where(pc).function ?? hex(pc);
      counts.set(name, (counts.get(name) ?? 0) + 1);
      live.show(() => showProfile(counts));
    }
    return withView(TclDict.of(ranked(counts).flat()), () => showProfile(counts));
  },
});
