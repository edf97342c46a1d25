import { TclError } from '../values/completion.js';
import { matchesGlob } from '../values/glob.js';
import { memoize } from '../values/memo.js';
import { codeAt, lengthOf, type Value } from '../values/value.js';
import type { Command } from './command.js';
import type { Hook } from './fiber.js';
import { VariableTable } from './variable.js';

/**
 * Invalidates cached command lookups, in all interpreters. `value` changes whenever a name may resolve to another
 * command. Adding or removing a command that no compiled code uses, such as most objects, changes only `minor`.
 */
export const commandEpoch = { value: 0, minor: 0 };

const MAX_RELIED_ON = 100_000;
/** The tails of the names held by caches that check only `commandEpoch.value`. */
const reliedOn = new Set<string>();

export function relyOnName(name: string): void {
  if (reliedOn.size === MAX_RELIED_ON) {
    reliedOn.clear();
    commandEpoch.value++;
  }
  reliedOn.add(splitName(name).tail);
}

/** To be called when a command has been added or removed. */
export function noteCommandChange(namespace: Namespace, name: string): void {
  if (reliedOn.has(name) || namespace.isExported(name)) commandEpoch.value++;
  else commandEpoch.minor++;
}

const COLON = 0x3a;

/** `a::b::c` is the tail `c` in the namespace `a::b`. A name with no `::` has no qualifiers; `::c` has `::`. */
export function splitName(name: string): { qualifiers: string | undefined; tail: string } {
  // Quicker than `lastIndexOf`, which V8 leaves to its runtime.
  let separator = lengthOf(name) - 2;
  while (separator >= 0 && !(codeAt(name, separator) === COLON && codeAt(name, separator + 1) === COLON)) separator--;
  if (separator < 0) return { qualifiers: undefined, tail: name };
  return { qualifiers: name.slice(0, separator + 2), tail: name.slice(separator + 2) };
}

const namesOnPath = memoize((path) => path.split(/::+/).filter((name) => name !== ''));

export function namespaceNotFound(name: string, from?: Namespace): TclError {
  const where = from && !name.startsWith('::') ? ` in "${from.fullName}"` : '';
  return new TclError(`namespace "${name}" not found${where}`, ['TCL', 'LOOKUP', 'NAMESPACE', name]);
}

export class Namespace {
  readonly fullName: string;
  readonly global: Namespace;
  readonly children = new Map<string, Namespace>();
  readonly commands = new Map<string, Command>();
  readonly variables: VariableTable;
  /** Searched for commands after this namespace and before the global one. */
  path: readonly Namespace[] = [];
  /** The patterns of `namespace export`. */
  exports: readonly string[] = [];
  unknownHandler: Value | undefined = undefined;
  /** A dying namespace has been deleted, but keeps its contents for the frames that are still in it. */
  state: 'alive' | 'dying' | 'dead' = 'alive';
  /** Called first when the namespace is deleted, while it is still whole. */
  onDelete: Hook | undefined = undefined;
  /** Its ensembles and coroutines, in any namespace. They are deleted with it, at once. */
  dependents: Set<Command> | undefined = undefined;

  /** Caches qualified names, and names found on the path, for one epoch. */
  private resolved: Map<string, Command> | undefined = undefined;
  private resolvedAt = -1;
  /** A computed name, such as an object's or a callback's, is often called many times in a row. */
  private latest: Command | undefined = undefined;
  private latestName = '';
  private cachedResolutionKey: object = this;

  constructor(
    readonly name = '',
    readonly parent?: Namespace,
  ) {
    this.fullName = parent ? parent.qualify(name) : '::';
    this.global = parent?.global ?? this;
    this.variables = new VariableTable('namespace', this.qualify(''));
  }

  qualify(tail: string): string {
    return this.parent ? `${this.fullName}::${tail}` : `::${tail}`;
  }

  addDependent(command: Command): void {
    this.dependents ??= new Set();
    this.dependents.add(command);
  }

  isExported(name: string): boolean {
    return this.exports.length > 0 && this.exports.some((pattern) => matchesGlob(pattern, name));
  }

  exportedCommands(): Command[] {
    return [...this.commands.values()].filter(({ name }) => this.isExported(name));
  }

  private walk(path: string, step: (from: Namespace, name: string) => Namespace | undefined): Namespace | undefined {
    if (path !== '' && !path.includes('::')) return step(this, path);
    let namespace: Namespace | undefined = path.startsWith('::') ? this.global : this;
    for (const name of namesOnPath(path)) namespace = namespace && step(namespace, name);
    return namespace;
  }

  /** The namespace at an absolute path, or at a path from this one. */
  descendant(path: string | undefined): Namespace | undefined {
    return path === undefined ? this : this.walk(path, (from, name) => from.children.get(name));
  }

  /** The same, creating what is missing. */
  ensureDescendant(path: string | undefined): Namespace {
    return this.walk(path ?? '', (from, name) => from.children.get(name) ?? from.addChild(name)) as Namespace;
  }

  private addChild(name: string): Namespace {
    const child = new Namespace(name, this);
    this.children.set(name, child);
    return child;
  }

  /** The command that `name` means when it is used in this namespace. */
  findCommand(name: string): Command | undefined {
    if (this.resolvedAt !== commandEpoch.value + commandEpoch.minor) this.enterEpoch();
    if (this.latest === undefined || name !== this.latestName) {
      this.latest = this.lookUp(name);
      this.latestName = name;
    }
    return this.latest;
  }

  private lookUp(name: string): Command | undefined {
    const known = this.resolved?.get(name);
    if (known) return known;
    const own = this.commands.get(name);
    if (own) return own;
    const inGlobal = this.path.length === 0 && this.parent ? this.global.commands.get(name) : undefined;
    if (inGlobal) return inGlobal;
    const command = this.search(name);
    this.resolved ??= new Map();
    if (command) this.resolved.set(name, command);
    return command;
  }

  /** A cache key shared by namespaces that resolve every name but `my` alike, as most objects' namespaces do. */
  get resolutionKey(): object {
    if (this.resolvedAt !== commandEpoch.value + commandEpoch.minor) this.enterEpoch();
    return this.cachedResolutionKey;
  }

  private enterEpoch(): void {
    const { commands, children } = this;
    this.resolved = this.latest = undefined;
    this.resolvedAt = commandEpoch.value + commandEpoch.minor;
    this.cachedResolutionKey = commands.size === 1 && children.size === 0 && commands.has('my') ? this.path : this;
  }

  private search(name: string): Command | undefined {
    const { qualifiers, tail } = splitName(name);
    const foundFrom = (start: Namespace): Command | undefined => start.descendant(qualifiers)?.commands.get(tail);
    let command = foundFrom(this);
    for (const start of this.path) command ??= start.state === 'alive' ? foundFrom(start) : undefined;
    return command ?? foundFrom(this.global);
  }
}
