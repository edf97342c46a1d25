import { sizeOf } from '../../device/backend/description.js';
import { plural } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import type { Frame } from '../../device/debug/stack/backtrace.js';
import { hardwareReturnStack, type ReturnStack } from '../../device/debug/stack/return-stack.js';
import type { FoundFrame } from '../../device/debug/stack/selected-frame.js';
import type { Core } from '../../device/target/core.js';
import { dict } from '../../interp/values/dict.js';
import { list } from '../../interp/values/list.js';
import type { Value } from '../../interp/values/value.js';
import { count, optional, string } from '../framework/params.js';
import { describeBacktrace, describeEnd, describeFrame, describeSource } from '../framework/places.js';
import { type Subcommand, subcommand, type Viewed, withView } from '../framework/record.js';

async function unwoundReturnStack(core: Core, signal: AbortSignal): Promise<ReturnStack> {
  const { frames, problem } = await (await import('../../device/debug/stack/backtrace.js')).backtrace(core, signal);
  const callers = frames.filter(({ pause, isInlined }) => !isInlined && pause !== 'halted' && pause !== 'tail call');
  return { addresses: callers.map(({ pc }) => pc).reverse(), size: sizeOf(core.registers.named('pc')), problem };
}

function frameDict({ pc, function: name = '', file = '', line }: Frame): Value {
  return dict({ pc: hex(pc), function: name, file, line: line ?? '' });
}

async function viewOfFrame(core: Core, { frame, inner }: FoundFrame): Promise<Viewed> {
  const source = await describeSource(core.requireFirmware(), frame);
  return withView(frameDict(frame), () => describeFrame(frame, inner.length).join('  ') + source);
}

function frameMove(name: 'up' | 'down', summary: string, example: string): Subcommand {
  return subcommand({
    name,
    summary,
    args: { distance: optional(count('N'), 1) },
    needs: 'halted',
    example,
    async run({ core, signal }, { distance }) {
      const { moveFrame } = await import('../../device/debug/stack/selected-frame.js');
      return viewOfFrame(core, await moveFrame(core, name === 'up' ? distance : -distance, signal));
    },
  });
}

export const stackCommands = [
  subcommand({
    name: 'bt',
    summary:
      'List the frames, innermost first, as dicts with `pc`, `function`, `file` and `line`. The view marks inlined ' +
      'calls and exceptions, and says why a broken stack ends. `-task` gives those of a task of the RTOS',
    options: { task: optional(string('NAME-OR-ID')) },
    needs: 'halted',
    example: 'pmem 0 bt',
    async run({ core, signal }, { task }) {
      const trace = await (task === undefined
        ? (await import('../../device/debug/stack/backtrace.js')).backtrace(core, signal)
        : (await import('../../device/debug/rtos/tasks.js')).backtraceOfTask(core, task, signal));
      return withView(list(trace.frames.map(frameDict)), () => describeBacktrace(trace));
    },
  }),
  subcommand({
    name: 'frame',
    summary:
      'Select frame N of `bt` for `print`, `assign`, `locals`, `src`, `watch`, `call`, `cmd fin` and `cmd return`, and ' +
      'return its dict. Without N, return the selected one. A resume selects frame 0 again',
    args: { level: optional(count('N')) },
    needs: 'halted',
    example: 'pmem 0 frame 1',
    async run({ core, signal }, { level }) {
      const { selectFrame } = await import('../../device/debug/stack/selected-frame.js');
      return viewOfFrame(core, await selectFrame(core, level, signal));
    },
  }),
  frameMove('up', "Select the frame's caller, or go N frames that way, or as far as there are any", 'pmem 0 up'),
  frameMove('down', 'The same, towards frame 0', 'pmem 0 up; pmem 0 down'),
  subcommand({
    name: 'rstack',
    summary: 'List the return addresses, outermost first: the hardware return stack if there is one, else by unwinding',
    needs: 'halted',
    example: 'pmem 0 rstack',
    async run({ core, signal }) {
      const stack = (await hardwareReturnStack(core.registers)) ?? (await unwoundReturnStack(core, signal));
      const addresses = stack.addresses.map((address) => hex(address, stack.size));
      const heading = plural(addresses.length, 'return address', 'return addresses');
      return withView(list(addresses), () =>
        [
          heading,
          ...addresses.map((address, level) => `addr ${level}: ${address}`),
          ...describeEnd(stack.problem),
        ].join('\n'),
      );
    },
  }),
];
