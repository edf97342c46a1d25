import { sizeOf } from '../../device/backend/description.js';
import { plural } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import { hardwareReturnStack, type ReturnStack } from '../../device/debug/stack/return-stack.js';
import type { Core } from '../../device/target/core.js';
import { dict } from '../../interp/values/dict.js';
import { list } from '../../interp/values/list.js';
import { optional, string } from '../framework/params.js';
import { describeBacktrace, describeEnd } from '../framework/places.js';
import { subcommand, withView } from '../framework/record.js';

async function unwoundReturnStack(core: Core, signal: AbortSignal): Promise<ReturnStack> {
  const { frames, problem } = await (await import('../../device/debug/stack/backtrace.js')).backtrace(core, signal);
  const callers = frames.filter(({ pause, isInlined }) => !isInlined && pause !== 'halted' && pause !== 'tail call');
  return { addresses: callers.map(({ pc }) => pc).reverse(), size: sizeOf(core.registers.named('pc')), problem };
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
      const frames = trace.frames.map(({ pc, function: name = '', file = '', line = '' }) =>
        dict({ pc: hex(pc), function: name, file, line }),
      );
      return withView(list(frames), () => describeBacktrace(trace));
    },
  }),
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
