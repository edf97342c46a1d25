import type { Interp } from '../interp/interp.js';
import { complain } from '../interp/io/background-errors.js';
import { sharedChannels, transfer } from '../interp/io/channel-table.js';
import { peekVariable } from '../interp/runtime/access.js';
import { type Eval, settle } from '../interp/runtime/fiber.js';
import { parseVariableName } from '../interp/runtime/lookup.js';
import { TclError } from '../interp/values/completion.js';
import { asBoolean } from '../interp/values/numbers.js';
import { text, type Value } from '../interp/values/value.js';
import { needsMore } from './console/read-command.js';
import type { Shell } from './shell.js';

// Standard input as tclsh reads it: through the channel `stdin`, in silence unless `tcl_interactive` is set.

const TOP_LEVEL = { isTopLevel: true, file: undefined, line: 1 };

function globalVariable(interp: Interp, name: string): Eval<Value | undefined> {
  return settle(peekVariable(interp.globalFrame, parseVariableName(name)));
}

function* isInteractive(interp: Interp): Eval<boolean> {
  return asBoolean((yield* globalVariable(interp, 'tcl_interactive')) ?? 0) ?? false;
}

function* show(interp: Interp, characters: string): Eval<void> {
  const stdout = sharedChannels(interp).standard.get('stdout');
  if (!stdout?.directions.has('write')) return;
  yield* settle(transfer(stdout, 'stdout', 'writing', () => stdout.write(characters)));
  yield* settle(transfer(stdout, 'stdout', 'flushing', () => stdout.flush()));
}

function* prompt(interp: Interp, isFirst: boolean): Eval<void> {
  const script = yield* globalVariable(interp, isFirst ? 'tcl_prompt1' : 'tcl_prompt2');
  const outcome = script === undefined ? undefined : yield* interp.evalIn(interp.globalFrame, script);
  if (outcome instanceof TclError) {
    interp.publishError(outcome.addContext('(script that generates prompt)'));
    yield* complain(interp, outcome.message);
  }
  yield* show(interp, isFirst && (outcome === undefined || outcome instanceof TclError) ? '% ' : '');
}

/** The next line, even if a script has made the channel non-blocking. */
function* nextLine(interp: Interp): Eval<string | undefined> {
  const stdin = sharedChannels(interp).standard.get('stdin');
  if (!stdin?.directions.has('read')) return undefined;
  const { isBlocking } = stdin;
  stdin.isBlocking = true;
  try {
    return yield* settle(transfer(stdin, 'stdin', 'reading', () => stdin.readLine()));
  } finally {
    stdin.isBlocking = isBlocking;
  }
}

/** Includes the final newline. Returns '' at the end of input, dropping any unfinished command. */
function* nextCommand(interp: Interp): Eval<string> {
  let code = '';
  do {
    if (yield* isInteractive(interp)) yield* prompt(interp, code === '');
    const line = yield* nextLine(interp);
    if (line === undefined) return '';
    code += `${line}\n`;
  } while (needsMore(code));
  return code;
}

function* report(interp: Interp, outcome: Value | TclError): Eval<string> {
  if (outcome instanceof TclError) yield* complain(interp, outcome.message);
  else if ((yield* isInteractive(interp)) && text(outcome) !== '') yield* show(interp, `${text(outcome)}\n`);
  return '';
}

export async function readAsTclsh(shell: Shell): Promise<void> {
  const { interp } = shell;
  for (;;) {
    const code = await interp.run(() => nextCommand(interp), shell.signal);
    if (code === '' || code instanceof TclError) return;
    const outcome = await interp.run(() => interp.eval(text(code).slice(0, -1), TOP_LEVEL), shell.signal);
    await interp.run(() => report(interp, outcome), shell.signal);
  }
}
