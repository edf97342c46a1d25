import { deviceKindOf } from '../../../commands/framework/bridge.js';
import { DeviceError } from '../../../device/common/errors.js';
import { hex } from '../../../device/common/words.js';
import { showOnOneLine } from '../../../device/debug/variables/format.js';
import { Interrupted, TclError } from '../../../interp/values/completion.js';
import { elements } from '../../../interp/values/list.js';
import { text, type Value } from '../../../interp/values/value.js';
import { type GdbCall, recordsOf } from './call.js';
import { countOf, type GdbCommand, required, requireNothing, type Shown } from './command.js';
import { locOf, selectedPlace } from './places.js';

function deadline({ pacing, session }: GdbCall): Value[] {
  return ['-timeout', pacing?.waitMs ?? session.timeoutMs];
}

/** Shows where a move has ended. Ctrl-C is the usual way to end one, so it halts the core and is no error. */
async function moving(call: GdbCall, move: () => Promise<unknown>): Promise<void> {
  const { control } = call.core;
  const before = control.stop;
  try {
    await move();
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    await call.uninterrupted.pmem('cmd', 'halt');
  } finally {
    if (control.stop !== before) await call.pacing?.showStops();
  }
}

async function waitForStop(call: GdbCall, waitMs: number): Promise<void> {
  const stop = await call.onTarget('wait', 'nothing', ({ control }) => control.waitForStop(waitMs, call.signal));
  if (stop) return;
  await call.pmem('cmd', 'halt');
  throw new DeviceError(
    'TIMEOUT',
    `no stop within ${waitMs} ms, so the core was halted; raise --timeout, or use "run"`,
  );
}

function isUnchangedValue({ core, state }: GdbCall): boolean {
  const { reason, slot = -1, change } = core.control.stop ?? {};
  if (reason !== 'watchpoint' || !state.changeWatchers.has(slot)) return false;
  return (
    change?.old !== undefined && change.new !== undefined && showOnOneLine(change.old) === showOnOneLine(change.new)
  );
}

/** The breakpoint that the core is at ends the run only at its `times`th hit. */
function proceed(call: GdbCall, direction: 'run' | 'runback', times = 1): Promise<void> {
  const { pacing, core } = call;
  const start = core.control.stop;
  const isSameHit = (): boolean =>
    start?.slot !== undefined && core.control.stop?.slot === start.slot && core.control.stop.reason === start.reason;
  return moving(call, async () => {
    const end = core.target.clock.now() + (pacing?.waitMs ?? 0);
    let left = times;
    do {
      await call.pmem('cmd', direction);
      if (pacing) await waitForStop(call, pacing.waitMs);
    } while (pacing && ((isUnchangedValue(call) && core.target.clock.now() < end) || (isSameHit() && --left > 0)));
  });
}

/** A stop on the way is no error. */
async function runTo(call: GdbCall, loc: string): Promise<void> {
  const before = call.core.control.stop;
  try {
    await call.pmem('cmd', 'until', ...deadline(call), '--', loc);
  } catch (error) {
    const { stop } = call.core.control;
    if (!(error instanceof TclError && deviceKindOf(error) === 'STATE' && stop && stop !== before)) throw error;
  }
}

function isPlainStep({ core, signal }: GdbCall): boolean {
  return core.control.stop?.reason === 'step' && !signal.aborted;
}

function stepBySource(kind: 'line' | 'next'): GdbCommand['run'] {
  return async (call, rest) => {
    for (let left = countOf(rest); left > 0; left--) {
      await moving(call, () => call.pmem('cmd', kind, ...deadline(call)));
      if (!isPlainStep(call)) break;
    }
  };
}

/** An instruction was a call if it has jumped, and left the address after it in the link register. */
async function stepOverInstruction(call: GdbCall): Promise<void> {
  const { core } = call;
  const read = async (name: string): Promise<bigint> => BigInt(text(await call.pmem('reg', name)));
  const link = ['lr', 'ra'].find((name) => core.registers.find(name));
  if (!link) throw new DeviceError('UNSUPPORTED', 'calls are known only on Arm and RISC-V; use "si" or "n"');
  const [pc, sp] = [await read('pc'), await read('sp')];
  const [{ bytes = '' } = {}] = recordsOf(await call.pmem('dis', hex(pc), 1));
  const after = pc + BigInt(bytes.length / 2);
  await call.pmem('cmd', 'stp');
  if (!isPlainStep(call) || (await read('pc')) === after || ((await read(link)) & ~1n) !== after) return;
  // A recursive call passes the same address first, deeper in the stack.
  do await runTo(call, hex(after));
  while (core.control.stop?.pc === after && core.control.stop.slot === undefined && (await read('sp')) < sp);
}

/** As `next`, but it does not stop after a jump backwards. */
async function leaveLoop(call: GdbCall): Promise<void> {
  const depth = async (): Promise<number> => elements(await call.pmem('bt')).length;
  const [{ pc }, startDepth] = [await selectedPlace(call), await depth()];
  const end = call.core.target.clock.now() + (call.pacing?.waitMs ?? call.session.timeoutMs);
  do await call.pmem('cmd', 'next', ...deadline(call));
  while (
    isPlainStep(call) &&
    call.core.target.clock.now() < end &&
    (await selectedPlace(call)).pc <= pc &&
    (await depth()) >= startDepth
  );
}

export const RUNNING: readonly GdbCommand[] = [
  {
    names: ['cont[inue]', 'c', 'fg'],
    args: '[N]',
    summary: 'Run, and wait for a stop. Ctrl-C halts',
    ours: 'cmd run',
    isForeignToTcl: () => true,
    run: (call, rest) => proceed(call, 'run', countOf(rest)),
  },
  {
    names: ['r'],
    summary: 'As `c`, for firmware that has not started or has exited',
    ours: 'cmd run',
    async run(call, rest): Shown {
      requireNothing(rest, 'r');
      if (call.core.control.state === 'EXITED') await call.pmem('cmd', 'reset');
      if (call.core.control.state === 'DEBUG')
        throw new DeviceError('STATE', 'the firmware has been started; "c" goes on, and "start" begins again');
      await proceed(call, 'run');
    },
  },
  {
    names: ['start'],
    summary: 'Reset, and run to `main`',
    ours: 'cmd until main',
    async run(call, rest): Shown {
      requireNothing(rest, 'start');
      await call.pmem('sym', 'main');
      await call.pmem('cmd', 'reset');
      await moving(call, () => runTo(call, 'main'));
    },
  },
  {
    names: ['interr[upt]'],
    summary: 'Halt',
    ours: 'cmd halt',
    run: (call) => moving(call, () => call.pmem('cmd', 'halt')),
  },
  {
    names: ['n[ext]'],
    args: '[N]',
    summary: 'Step a line, over calls',
    ours: 'cmd next',
    repeats: true,
    run: stepBySource('next'),
  },
  {
    names: ['ste[p]', 's'],
    args: '[N]',
    summary: 'Step a line, into calls',
    ours: 'cmd line',
    repeats: true,
    run: stepBySource('line'),
  },
  {
    names: ['stepi', 'si'],
    args: '[N]',
    summary: 'Step an instruction',
    ours: 'cmd stp N',
    repeats: true,
    run: (call, rest) => moving(call, () => call.pmem('cmd', 'stp', countOf(rest))),
  },
  {
    names: ['nexti', 'ni'],
    args: '[N]',
    summary: 'Step an instruction, over calls',
    repeats: true,
    run: (call, rest) =>
      moving(call, async () => {
        for (let left = countOf(rest); left > 0; left--) {
          await stepOverInstruction(call);
          const { reason, slot } = call.core.control.stop ?? {};
          if (reason !== 'step' && (reason !== 'breakpoint' || slot !== undefined)) break;
        }
      }),
  },
  {
    names: ['fini[sh]'],
    summary: 'Run until the function returns, and show its value',
    ours: 'cmd fin',
    repeats: true,
    run(call, rest): Shown {
      requireNothing(rest, 'finish');
      return moving(call, () => call.pmem('cmd', 'fin', ...deadline(call)));
    },
  },
  {
    names: ['u[ntil]', 'adv[ance]'],
    args: '[LOC]',
    summary: 'Run to a place, or with none to a later line, as out of a loop',
    ours: 'cmd until LOC',
    run: (call, rest) => moving(call, async () => (rest ? runTo(call, await locOf(call, rest)) : leaveLoop(call))),
  },
  {
    names: ['ju[mp]'],
    args: 'LOC',
    summary: 'Go on from another place',
    ours: 'pc LOC',
    async run(call, rest): Shown {
      await call.pmem('pc', await locOf(call, required(rest, 'the place', 'jump main.c:42')));
      await proceed(call, 'run');
    },
  },
  {
    names: ['reverse-c[ontinue]', 'rc'],
    summary: 'Run backwards, on an Arm mock',
    ours: 'cmd runback',
    run: (call, rest) => proceed(call, 'runback', countOf(rest)),
  },
  {
    names: ['reverse-stepi', 'rsi'],
    args: '[N]',
    summary: 'Step back an instruction, on an Arm mock',
    ours: 'cmd back N',
    repeats: true,
    run: (call, rest) => moving(call, () => call.pmem('cmd', 'back', countOf(rest))),
  },
];
