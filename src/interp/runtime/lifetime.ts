import type { Context, Interp } from '../interp.js';
import { inHashOrder } from '../values/hash-order.js';
import { type Key, text } from '../values/value.js';
import { destroyVariable } from './access.js';
import { type Command, type CommandOperation, Imported } from './command.js';
import { type Eval, isPending } from './fiber.js';
import type { Frame } from './frame.js';
import { commandEpoch, type Namespace, noteCommandChange } from './namespace.js';
import type { VariableTable } from './variable.js';

// Renaming and deleting commands and namespaces. These are evaluations because traces and hooks run scripts.

function* fireCommandTraces(
  command: Command,
  operation: CommandOperation,
  oldName: string,
  newName: string,
): Eval<void> {
  const { commandTraces } = command;
  if (!commandTraces || command.firing === operation || command.firing === 'delete') return;
  const outer = command.firing;
  command.firing = operation;
  try {
    for (const trace of commandTraces)
      if (trace.operations.includes(operation) && command.commandTraces?.includes(trace))
        yield* trace.fire([oldName, newName, operation]);
  } finally {
    command.firing = outer;
  }
}

function unregisterCommand(command: Command, namespace: Namespace, name: string): void {
  if (namespace.commands.get(name) === command) namespace.commands.delete(name);
  noteCommandChange(namespace, name);
}

/** Deletes a command and its imports. Its traces and then its `onDelete` run while it can still be called. */
export function* deleteCommand(command: Command): Eval<void> {
  try {
    if (command.isDeleted) return;
    command.isDeleted = true;
    if (command.commandTraces) yield* fireCommandTraces(command, 'delete', command.fullName, '');
    command.commandTraces = undefined;
    if (command.imports) for (const imported of [...command.imports]) yield* deleteCommand(imported);
    const ending = command.onDelete?.();
    if (isPending(ending)) yield* ending;
  } finally {
    if (command.traces) for (const trace of command.traces) trace.isRemoved = true;
    command.traces = undefined;
    unregisterCommand(command, command.namespace, command.name);
  }
}

/** Adds a command to its namespace. If it replaces another, returns an evaluation that does the replacing. */
export function registerCommand(command: Command): Eval<''> | undefined {
  const replaced = command.namespace.commands.get(command.name);
  if (replaced) return replace(replaced, command);
  command.namespace.commands.set(command.name, command);
  noteCommandChange(command.namespace, command.name);
  return undefined;
}

/** The imports of the old command pass to its successor. */
function* replace(replaced: Command, successor: Command): Eval<''> {
  successor.imports = replaced.imports;
  replaced.imports = undefined;
  for (const { behaviour } of successor.imports ?? []) if (behaviour instanceof Imported) behaviour.source = successor;
  yield* deleteCommand(replaced);
  successor.namespace.commands.set(successor.name, successor);
  commandEpoch.value++;
  return '';
}

/** Gives a command a name that is free. While its traces run both names work. */
export function* moveCommand(command: Command, namespace: Namespace, name: string): Eval<void> {
  command.beforeRename?.(namespace, name);
  const old = { namespace: command.namespace, name: command.name, fullName: command.fullName };
  command.namespace = namespace;
  command.name = name;
  namespace.commands.set(name, command);
  commandEpoch.value++;
  try {
    command.onRename?.();
    yield* fireCommandTraces(command, 'rename', old.fullName, command.fullName);
  } finally {
    unregisterCommand(command, old.namespace, old.name);
  }
}

/** The frames of the calls in progress, innermost first, with those that `uplevel` has hidden. */
export function framesOf(context: Context): Frame[] {
  const frames = new Set<Frame>();
  const addFrom = (innermost: Frame): void => {
    for (let frame = innermost; frame.caller && !frames.has(frame); frame = frame.caller) frames.add(frame);
  };
  addFrom(context.frame);
  for (let { running } = context; running; running = running.outer) addFrom(running.frame);
  return [...frames];
}

/** The entries of a table that is being emptied, in tclsh's order, and then those that have been added meanwhile. */
function* remaining<Name extends Key, Entry>(table: ReadonlyMap<Name, Entry>): Generator<[Name, Entry]> {
  const names = table.size > 1 ? inHashOrder([...table.keys()]) : [];
  for (const name of names) if (table.has(name)) yield [name, table.get(name) as Entry];
  yield* table;
}

/** Empties a table that holds only plain scalars, as an object's usually does. Otherwise returns false. */
function clearIfPlain(variables: VariableTable): boolean {
  if (variables.size === 0) return true;
  for (const variable of variables.values()) if (!variable.isPlain) return false;
  for (const variable of variables.values()) variable.value = undefined;
  variables.clear();
  variables.declared = undefined;
  return true;
}

function* destroyVariables({ variables }: Namespace): Eval<void> {
  for (const [key, variable] of remaining(variables)) {
    variable.link?.release();
    variable.link = undefined;
    variable.refCount++;
    yield* destroyVariable({ variable, array: undefined, name: variables.prefix + text(key), index: undefined });
    // Drop whatever an unset trace has recreated, without firing traces.
    variable.traceState = variable.value = variable.elements = undefined;
    variables.delete(key);
  }
}

function detach(namespace: Namespace): void {
  if (namespace.parent?.children.get(namespace.name) === namespace) namespace.parent.children.delete(namespace.name);
  if (namespace.state === 'dead' && namespace.children.size === 0) commandEpoch.minor++;
  else commandEpoch.value++;
}

function* tearDown(interp: Interp, namespace: Namespace): Eval<void> {
  namespace.state = 'dead';
  const { variables, commands, children } = namespace;
  // It is no longer on any command path.
  if (commands.size + children.size > 0) commandEpoch.value++;
  if (!clearIfPlain(variables)) yield* destroyVariables(namespace);
  if (commands.size > 0) for (const [, command] of remaining(commands)) yield* deleteCommand(command);
  detach(namespace);
  namespace.path = [];
  // On the fiber's stack, as namespaces may nest to any depth.
  if (children.size > 0) for (const [, child] of remaining(children)) yield deleteNamespace(interp, child);
  if (!clearIfPlain(variables)) yield* destroyVariables(namespace);
  namespace.exports = [];
  namespace.unknownHandler = undefined;
  if (namespace.parent) namespace.variables.isDead = true;
  else namespace.state = 'alive';
}

/** Deletes a namespace. One that is in use loses its name at once, and its contents when its last frame ends. */
export function* deleteNamespace(interp: Interp, namespace: Namespace): Eval<void> {
  const { onDelete } = namespace;
  namespace.onDelete = undefined;
  const ending = onDelete?.();
  if (isPending(ending)) yield* ending;
  if (namespace.dependents) for (const command of [...namespace.dependents]) yield* deleteCommand(command);
  if (namespace.state !== 'alive') return;
  yield* tearDownOnceUnused(interp, namespace);
}

/** Must not allocate: it runs for every coroutine each time that an object is destroyed. */
function isIn(context: Context, namespace: Namespace): boolean {
  for (let frame: Frame | undefined = context.frame; frame; frame = frame.caller)
    if (frame.namespace === namespace) return true;
  for (let { running } = context; running; running = running.outer)
    if (running.frame.namespace === namespace) return true;
  return false;
}

function* tearDownOnceUnused(interp: Interp, namespace: Namespace): Eval<void> {
  let user: Frame | undefined;
  for (const context of [interp, ...interp.savedContexts])
    if (isIn(context, namespace)) user = framesOf(context).findLast((frame) => frame.namespace === namespace) ?? user;
  if (!user) return yield* tearDown(interp, namespace);
  namespace.state = 'dying';
  namespace.unknownHandler = undefined;
  detach(namespace);
  user.atEnd(() => tearDownOnceUnused(interp, namespace));
}
