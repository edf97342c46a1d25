import type { Datum } from '../../device/common/datum.js';
import { hex } from '../../device/common/words.js';
import type { SourceStep } from '../../device/debug/stepping/source-steps.js';
import type { Stop } from '../../device/target/stop.js';
import { dict } from '../../interp/values/dict.js';
import type { Value } from '../../interp/values/value.js';
import { toValue } from '../framework/datum.js';
import { count, milliseconds, optional, stopLocation } from '../framework/params.js';
import { type Subcommand, subcommand } from '../framework/record.js';

function stopDict({ reason, pc, slot, address, signal, code, change, value }: Stop): Value {
  const asHex = (value: bigint | undefined): string | undefined => (value === undefined ? undefined : hex(value));
  const asValue = (datum: Datum | undefined): Value | undefined => (datum === undefined ? undefined : toValue(datum));
  const values = { name: change?.name, old: asValue(change?.old), new: asValue(change?.new), value: asValue(value) };
  return dict({ reason, pc: asHex(pc), slot, addr: asHex(address), signal, code, ...values });
}

const deadline = { timeout: optional(milliseconds()) };

function sourceStep(kind: SourceStep, summary: string): Subcommand {
  return subcommand({
    name: `cmd ${kind}`,
    summary,
    options: deadline,
    needs: 'halted',
    example: `pmem 0 cmd ${kind}`,
    run: async ({ core, session, signal }, { timeout = session.timeoutMs }) =>
      (await import('../../device/debug/stepping/source-steps.js')).stepBySource(core, kind, timeout, signal),
  });
}

export const runCommands = [
  subcommand({
    name: 'stat',
    summary:
      '`IDLE` (halted, and not resumed since connecting or a reset), `RUNNING`, `DEBUG` (halted since), `EXITED` or ' +
      '`OFFLINE`. Just after a resume it allows 50 ms for a stop to arrive',
    needs: 'nothing',
    example: 'pmem 0 stat',
    run: ({ connection, signal }) => connection.state(signal),
  }),
  subcommand({
    name: 'cmd run',
    summary: "Resume all of the target's cores and return at once, stepping off a breakpoint first",
    needs: 'link',
    isPerTarget: true,
    example: 'pmem 0 cmd run',
    run: ({ core }) => core.control.resume(),
  }),
  subcommand({
    name: 'cmd halt',
    summary: "Halt all of the target's cores, if they are running",
    needs: 'link',
    example: 'pmem 0 cmd halt',
    run: ({ core }) => core.control.halt(),
  }),
  subcommand({
    name: 'cmd stp',
    summary: 'Step N instructions, or one. A watchpoint or a fault ends it early; a breakpoint does not',
    args: { steps: optional(count('N'), 1) },
    needs: 'halted',
    example: 'pmem 0 cmd stp 3',
    run: ({ core, signal }, { steps }) => core.control.step(steps, signal),
  }),
  subcommand({
    name: 'cmd back',
    summary: 'Step back N instructions, or one, on an Arm mock. The start of its history ends that early',
    args: { steps: optional(count('N'), 1) },
    needs: 'halted',
    example: 'pmem 0 cmd stp 5; pmem 0 cmd back 2',
    run: ({ core, signal }, { steps }) => core.control.stepBack(steps, signal),
  }),
  subcommand({
    name: 'cmd runback',
    summary:
      'As `cmd run`, but backwards, on an Arm mock: to the latest hit of a breakpoint or a watchpoint, or to the start ' +
      'of its history. At a watchpoint it stops just before the access',
    needs: 'halted',
    example: 'pmem 0 cmd stp 5; pmem 0 cmd runback; pmem 0 wait',
    run: ({ core }) => core.control.resumeBackward(),
  }),
  sourceStep('line', 'Run to the next source line, into calls. A breakpoint on the way ends it early'),
  sourceStep('next', 'Run to the next source line, over calls'),
  sourceStep('fin', "Run until the selected frame's function returns, or its inlined code ends"),
  subcommand({
    name: 'cmd reset',
    summary: 'Reset and stay halted, with breakpoints and watchpoints kept',
    needs: 'link',
    isPerTarget: true,
    restarts: true,
    example: 'pmem 0 cmd reset',
    run: ({ core }) => core.target.reset(),
  }),
  subcommand({
    name: 'cmd until',
    summary: 'Run to LOC. It is an error if the core stops elsewhere, or if time runs out, which halts it',
    args: { sites: stopLocation() },
    options: deadline,
    needs: 'halted',
    example: 'pmem 0 cmd until 0xa57',
    run: ({ core, session, signal }, { sites, timeout }) => core.runUntil(sites, timeout ?? session.timeoutMs, signal),
  }),
  subcommand({
    name: 'wait',
    summary: 'Wait for a stop, and return `why`. A timeout is an error, and leaves the core running',
    options: deadline,
    // Reconnecting would halt the core, which would look like the awaited stop.
    needs: 'nothing',
    example: 'pmem 0 wait -timeout 500',
    run: async ({ core, session, signal }, { timeout = session.timeoutMs }) =>
      stopDict(await core.control.requireStop(timeout, signal)),
  }),
  subcommand({
    name: 'why',
    summary:
      'A dict of the last stop: `reason` (`breakpoint`, `watchpoint`, `step`, `halt`, `reset`, `fault`, `signal`, ' +
      '`exit` or `start`), `pc`, and `slot`, `addr`, `signal` or `code` where they apply. A watchpoint adds `name`, ' +
      '`old` and `new`, and `cmd fin` the `value` that was returned',
    needs: 'link',
    example: 'dict get [pmem 0 why] reason',
    async run({ core: { control } }) {
      if (control.state !== 'EXITED') await control.requireHalted();
      return stopDict(await control.lastStop());
    },
  }),
];
