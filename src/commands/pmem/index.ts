import type { Subcommand } from '../framework/record.js';
import { breakpointCommands, watchpointCommands } from './breakpoints.js';
import { callCommands } from './calls.js';
import { codeCommands } from './code.js';
import { consoleCommands } from './console.js';
import { coredump } from './coredump.js';
import { displayCommands } from './displays.js';
import { loadCommands } from './load.js';
import { memoryCommands } from './memory.js';
import { peripheralCommands } from './peripherals.js';
import { profile } from './profile.js';
import { registerCommands } from './registers.js';
import { runCommands } from './run.js';
import { stackCommands } from './stack.js';
import { stubCommands } from './stub.js';
import { symbolCommands } from './symbols.js';
import { taskCommands } from './tasks.js';
import { variableCommands } from './variables.js';

/** The subcommands of `pmem CORE`, under the headings of the reference. */
export const TOPICS: ReadonlyMap<string, readonly Subcommand[]> = new Map([
  ['Running and stopping', runCommands],
  ['Breakpoints', breakpointCommands],
  ['Watchpoints', watchpointCommands],
  ['Registers', registerCommands],
  ['Memory', memoryCommands],
  ['Loading firmware', loadCommands],
  ['Symbols and source', symbolCommands],
  ['The stack', stackCommands],
  ['Tasks', taskCommands],
  ['Variables', [...variableCommands, ...displayCommands]],
  ['Calls and returns', callCommands],
  ['Code and faults', codeCommands],
  ['Crash dumps', [coredump]],
  ['Peripherals', peripheralCommands],
  ["The target's console", consoleCommands],
  ['Profiling', [profile]],
  ['The stub', stubCommands],
]);

export const SUBCOMMANDS: readonly Subcommand[] = [...TOPICS.values()].flat();
