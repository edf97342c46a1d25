import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { reportFault } from '../commands/pmem/fault-report.js';
import type { Shell } from '../shell/shell.js';
import { Breakpoints, FAULT_FILTER } from './breakpoints.js';
import type { Handlers } from './client.js';
import type { Configuration } from './configuration.js';
import { DebugConsole } from './console.js';
import type { Debuggee } from './debuggee.js';
import { disassemblyHandlers } from './disassembly.js';
import { Launch } from './launch.js';
import { liveWatchHandlers } from './live-watch.js';
import { memoryHandlers } from './memory.js';
import { Movement } from './movement.js';
import { Stops } from './stops.js';
import { Threads } from './threads.js';
import { Variables } from './variables.js';

/** Stepping back is added once the target is known. */
export const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsRestartRequest: true,
  supportsCancelRequest: true,
  supportsFunctionBreakpoints: true,
  supportsInstructionBreakpoints: true,
  supportsDataBreakpoints: true,
  supportsDataBreakpointBytes: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  exceptionBreakpointFilters: [FAULT_FILTER],
  supportsExceptionInfoRequest: true,
  supportsSteppingGranularity: true,
  supportsDelayedStackTraceLoading: true,
  supportsEvaluateForHovers: true,
  supportsValueFormattingOptions: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsReadMemoryRequest: true,
  supportsWriteMemoryRequest: true,
  supportsDisassembleRequest: true,
  supportsCompletionsRequest: true,
};

function exceptionInfo(
  debuggee: Debuggee,
  threads: Threads,
  threadId: number,
): Promise<Dap.ExceptionInfoResponse['body']> {
  const { session, connection, signal } = debuggee;
  const { core } = threads.thread(threadId);
  return debuggee.run(core, 'fault', 'halted', async () => {
    const description = (await reportFault({ core, connection, session, signal })).view();
    const [, exceptionId = 'Fault', explanation = description] = /^(\w+): (.*)/s.exec(description) ?? [];
    return { exceptionId, description: explanation, breakMode: 'always' };
  });
}

/** Readies a target that has just been connected, and returns all the requests that need one. */
export async function prepare(shell: Shell, debuggee: Debuggee, configuration: Configuration): Promise<Handlers> {
  const stops = new Stops(debuggee);
  const threads = new Threads(debuggee);
  const variables = new Variables(debuggee, stops, threads);
  const movement = new Movement(debuggee, stops, threads);
  const breakpoints = new Breakpoints(debuggee, stops);
  const launch = new Launch(configuration, debuggee, stops, movement, breakpoints);
  const debugConsole = new DebugConsole(shell, debuggee, stops, threads);
  // The editor hears of no stop until it has set its breakpoints.
  let onConfigured: (() => void) | undefined;
  void stops.hold(
    () =>
      new Promise<void>((resolve) => {
        onConfigured = resolve;
      }),
  );
  await launch.prepare();
  await debugConsole.start(configuration.script);
  return {
    ...threads.handlers,
    ...variables.handlers,
    ...movement.handlers,
    ...breakpoints.handlers,
    ...memoryHandlers(debuggee, stops),
    ...disassemblyHandlers(debuggee),
    ...liveWatchHandlers(debuggee, stops),
    configurationDone(): void {
      launch.begin();
      onConfigured?.();
    },
    restart(): Promise<void> {
      debugConsole.interrupt();
      return launch.restart();
    },
    pause(): void {
      debugConsole.interrupt();
      movement.pause();
    },
    evaluate: (args: Dap.EvaluateArguments, signal) =>
      args.context === 'repl' ? debugConsole.evaluate(args, signal) : variables.evaluate(args),
    completions: (args: Dap.CompletionsArguments) => debugConsole.complete(args),
    exceptionInfo: ({ threadId }: Dap.ExceptionInfoArguments) => exceptionInfo(debuggee, threads, threadId),
  };
}
