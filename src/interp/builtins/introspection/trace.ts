import type { Interp } from '../../interp.js';
import { type Command, type CommandTrace, command, type ExecutionTrace, WrongArgs } from '../../runtime/command.js';
import type { Eval } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { locate, locateExisting, parseVariableName } from '../../runtime/lookup.js';
import { commandEpoch } from '../../runtime/namespace.js';
import type { Variable, VariableOperation, VariableTrace } from '../../runtime/variable.js';
import { alternatives, choose } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { elements, list } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { withoutYielding } from '../language/coroutines.js';

interface ScriptTrace {
  readonly operations: readonly string[];
  readonly script: Value;
}

/** One of the three kinds of thing that can be traced. */
interface Subject<Operation extends string> {
  /** In the order of the error message that lists them, and in that of `trace info`. */
  readonly choices: readonly Operation[];
  readonly order: readonly Operation[];
  add(interp: Interp, name: Value, operations: readonly Operation[], script: Value): void;
  /** Newest first. */
  tracesOn(interp: Interp, name: Value): readonly ScriptTrace[];
  remove(interp: Interp, name: Value, trace: ScriptTrace): void;
}

const CALLBACK = { isTopLevel: true, file: undefined, line: 1 };

/** A trace's script is text, to which the details are appended as words. */
function runCallback(interp: Interp, script: Value, words: readonly Value[]): Eval {
  return withoutYielding(interp, interp.evalIn(interp.frame, `${text(script)} ${text(list(words))}`, CALLBACK));
}

function without<T extends ScriptTrace>(traces: readonly T[] | undefined, trace: ScriptTrace): T[] | undefined {
  const others = traces?.filter((each) => each !== trace);
  return others?.length ? others : undefined;
}

class ScriptedVariableTrace implements VariableTrace {
  constructor(
    private readonly interp: Interp,
    readonly operations: readonly VariableOperation[],
    readonly script: Value,
    /** Made by `trace variable`, which passes the operation as one letter. */
    private readonly isOldStyle: boolean,
  ) {}

  fire(name: string, index: Value | undefined, operation: VariableOperation): Eval | '' {
    if (this.script === '') return '';
    return runCallback(this.interp, this.script, [
      name,
      index ?? '',
      this.isOldStyle ? operation.charAt(0) : operation,
    ]);
  }
}

/** Has the procedure that owns `variable`, or the array that it is in, fire its unset traces when it ends. */
function unsetWithOwner(current: Frame, variable: Variable): void {
  if (variable.table?.kind === 'namespace') return;
  const holdsIt = (local: Variable | undefined): boolean =>
    local === variable || (local?.elements !== undefined && local.elements === variable.table);
  for (let frame: Frame | undefined = current; frame; frame = frame.caller) {
    const local = [...frame.slots, ...(frame.otherLocals?.values() ?? [])].find(holdsIt);
    if (local) frame.releaseAtEnd(local);
  }
}

function traceVariable({ frame }: Interp, name: Value, trace: VariableTrace): void {
  const { variable } = locate(frame, parseVariableName(name), 'trace');
  variable.traces = [trace, ...variable.traces];
  unsetWithOwner(frame, variable);
}

function existingVariable({ frame }: Interp, name: Value): Variable | undefined {
  const place = locateExisting(frame, parseVariableName(name));
  if (typeof place === 'string') return undefined;
  place.variable.discardIfUnused();
  return place.variable;
}

const variables: Subject<VariableOperation> = {
  choices: ['array', 'read', 'unset', 'write'],
  order: ['array', 'read', 'write', 'unset'],
  add: (interp, name, operations, script) =>
    traceVariable(interp, name, new ScriptedVariableTrace(interp, operations, script, false)),
  tracesOn: (interp, name) =>
    existingVariable(interp, name)?.traces.filter((trace) => trace instanceof ScriptedVariableTrace) ?? [],
  remove(interp, name, trace: ScriptedVariableTrace): void {
    const variable = existingVariable(interp, name) as Variable;
    variable.traces = variable.traces.filter((each) => each !== trace);
    variable.discardIfUnused();
  },
};

function toCommand({ frame }: Interp, name: Value): Command {
  const found = frame.namespace.findCommand(text(name));
  if (found) return found;
  throw new TclError(`unknown command "${text(name)}"`, ['TCL', 'LOOKUP', 'COMMAND', name]);
}

function commandTrace<Operation extends string>(
  interp: Interp,
  operations: readonly Operation[],
  script: Value,
): CommandTrace<Operation> {
  return { operations, script, fire: (words) => runCallback(interp, script, words) };
}

const commands: Subject<'delete' | 'rename'> = {
  choices: ['delete', 'rename'],
  order: ['rename', 'delete'],
  add(interp, name, operations, script): void {
    const traced = toCommand(interp, name);
    traced.commandTraces = [commandTrace(interp, operations, script), ...(traced.commandTraces ?? [])];
  },
  tracesOn: (interp, name) => toCommand(interp, name).commandTraces ?? [],
  remove(interp, name, trace): void {
    const traced = toCommand(interp, name);
    traced.commandTraces = without(traced.commandTraces, trace);
  },
};

const EXECUTION_OPERATIONS = ['enter', 'leave', 'enterstep', 'leavestep'] as const;

const executions: Subject<(typeof EXECUTION_OPERATIONS)[number]> = {
  choices: EXECUTION_OPERATIONS,
  order: EXECUTION_OPERATIONS,
  add(interp, name, operations, script): void {
    const traced = toCommand(interp, name);
    const trace = { ...commandTrace(interp, operations, script), isFiring: false, isRemoved: false };
    traced.traces = [trace, ...(traced.traces ?? [])];
    commandEpoch.value++;
  },
  tracesOn: (interp, name) => toCommand(interp, name).traces ?? [],
  remove(interp, name, trace: ExecutionTrace): void {
    const traced = toCommand(interp, name);
    traced.traces = without(traced.traces, trace);
    trace.isRemoved = true;
    commandEpoch.value++;
  },
};

const SUBJECTS = { execution: executions, command: commands, variable: variables } as Record<
  'execution' | 'command' | 'variable',
  Subject<string>
>;

function parseOperations({ choices, order }: Subject<string>, value: Value): string[] {
  const words = elements(value).map(text);
  if (words.length === 0)
    throw new TclError(
      `bad operation list "": must be one or more of ${alternatives(choices)}`,
      'TCL OPERATION TRACE NOOPS',
    );
  const bad = words.find((word) => !choices.includes(word));
  if (bad !== undefined)
    throw new TclError(`bad operation "${bad}": must be ${alternatives(choices)}`, [
      'TCL',
      'LOOKUP',
      'INDEX',
      'operation',
      bad,
    ]);
  return order.filter((operation) => words.includes(operation));
}

function parseInitials(value: Value): VariableOperation[] {
  const initials = text(value);
  if (/^[rwua]+$/.test(initials)) return variables.order.filter((operation) => initials.includes(operation.charAt(0)));
  throw new TclError(`bad operations "${initials}": should be one or more of rwua`, 'TCL OPERATION TRACE BADOPS');
}

function initialsOf({ operations }: ScriptTrace): string {
  return [...'rwua'].filter((initial) => operations.some((operation) => operation.startsWith(initial))).join('');
}

function removeTrace(interp: Interp, subject: Subject<string>, name: Value, wanted: ScriptTrace): void {
  const key = ({ operations, script }: ScriptTrace): string => `${operations.join()} ${text(script)}`;
  const trace = subject.tracesOn(interp, name).find((each) => key(each) === key(wanted));
  if (trace) subject.remove(interp, name, trace);
}

function runForm(
  interp: Interp,
  action: 'add' | 'info' | 'remove',
  words: readonly Value[],
  args: readonly Value[],
): Value {
  const [type, name, operationList, script] = args;
  if (type === undefined) throw new WrongArgs(action === 'info' ? 'type name' : 'type ?arg ...?', words);
  const kind = choose(type, ['execution', 'command', 'variable']);
  const subject = SUBJECTS[kind];
  if (action === 'info' && args.length !== 2) throw new WrongArgs('name', [...words, kind]);
  if (action === 'info')
    return list(subject.tracesOn(interp, name as Value).map((trace) => list([list(trace.operations), trace.script])));
  if (name === undefined || operationList === undefined || script === undefined || args.length > 4)
    throw new WrongArgs('name opList command', [...words, kind]);
  const operations = parseOperations(subject, operationList);
  if (action === 'add') subject.add(interp, name, operations, script);
  else removeTrace(interp, subject, name, { operations, script });
  return '';
}

function runOldForm(
  interp: Interp,
  action: 'variable' | 'vdelete' | 'vinfo',
  words: readonly Value[],
  args: readonly Value[],
): Value {
  const [name, initials, script] = args;
  if (action === 'vinfo') {
    if (name === undefined || args.length > 1) throw new WrongArgs('name', words);
    return list(variables.tracesOn(interp, name).map((trace) => list([initialsOf(trace), trace.script])));
  }
  if (name === undefined || initials === undefined || script === undefined || args.length > 3)
    throw new WrongArgs('name ops command', words);
  const operations = parseInitials(initials);
  if (action === 'variable') traceVariable(interp, name, new ScriptedVariableTrace(interp, operations, script, true));
  else removeTrace(interp, SUBJECTS.variable, name, { operations, script });
  return '';
}

export const traceCommand = command('trace', 'option ?arg ...?', (interp, [option, ...args], self) => {
  const action = choose(option, ['add', 'info', 'remove', 'variable', 'vdelete', 'vinfo']);
  return action === 'add' || action === 'info' || action === 'remove'
    ? runForm(interp, action, [self, action], args)
    : runOldForm(interp, action, [self, action], args);
});
