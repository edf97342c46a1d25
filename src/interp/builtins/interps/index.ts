import type { Interp } from '../../interp.js';
import { ChannelTable } from '../../io/channel-table.js';
import { type Builtin, command, WrongArgs } from '../../runtime/command.js';
import type { Eval, Result } from '../../runtime/fiber.js';
import { withSubcommands } from '../../runtime/subcommands.js';
import { choose } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { inHashOrder } from '../../values/hash-order.js';
import { isList, list } from '../../values/list.js';
import { flag, text, type Value } from '../../values/value.js';
import { createAlias, deleteAlias, describeAlias, targetOfAlias } from './aliases.js';
import { createChild, deleteInterp } from './children.js';
import { ExternalControl, InterpUnwinding } from './cross-call.js';
import { familyOf, findInterp, type InterpFactory, toInterp } from './family.js';
import { asSubcommand, OPERATIONS } from './operations.js';

const alias = command(
  'alias',
  'slavePath slaveCmd ?masterPath masterCmd? ?arg ...?',
  (interp, [path, token, targetPath, target, ...args]) => {
    const source = toInterp(interp, path);
    if (targetPath === undefined) return describeAlias(source, token);
    if (target !== undefined) return createAlias(source, token, toInterp(interp, targetPath), [target, ...args]);
    if (text(targetPath) !== '') throw new WrongArgs();
    return deleteAlias(source, token);
  },
);

/** A cancelled interpreter may be waiting for a child, which must stop too. */
function cancelTree(target: Interp, cancellation: TclError | InterpUnwinding): void {
  target.service(ExternalControl).cancellation = cancellation;
  for (const child of familyOf(target).children.values())
    if (familyOf(child).activeCalls > 0) cancelTree(child, cancellation);
}

function cancel(interp: Interp, words: readonly Value[]): Result {
  let unwinds = false;
  let at = 0;
  while (text(words[at] ?? '').startsWith('-') && choose(words[at++] as Value, ['-unwind', '--']) !== '--')
    unwinds = true;
  const [path, given = '', excess] = words.slice(at);
  const message = text(given) || (unwinds ? 'eval unwound' : 'eval canceled');
  if (excess !== undefined) throw new WrongArgs();
  const target = toInterp(interp, path);
  const error = new TclError(message, ['TCL', 'CANCEL', unwinds ? 'IUNWIND' : 'ICANCEL', message]);
  // Outside a call from its parent there is nobody to unwind to.
  const { activeCalls, parent } = familyOf(target);
  const cancellation = unwinds && parent && activeCalls > 0 ? new InterpUnwinding(target, error) : error;
  if (target === interp) throw cancellation;
  cancelTree(target, cancellation);
  return '';
}

function create(interp: Interp, words: readonly Value[], factory: InterpFactory): Value {
  let isSafe = false;
  let takesOptions = true;
  let path: Value | undefined;
  for (const word of words) {
    if (!takesOptions || !text(word).startsWith('-')) {
      if (path !== undefined) throw new WrongArgs();
      path = word;
    } else if (choose(word, ['-safe', '--']) === '-safe') isSafe = true;
    else if (path === undefined) takesOptions = false;
    else throw new WrongArgs();
  }
  const isTaken = (name: string): boolean =>
    interp.frame.namespace.findCommand(name) !== undefined || familyOf(interp).children.has(name);
  for (let number = 0; path === undefined; number++) if (!isTaken(`interp${number}`)) path = `interp${number}`;
  createChild(interp, path, isSafe, factory);
  return path;
}

function* remove(interp: Interp, paths: readonly Value[]): Eval {
  for (const path of paths) {
    const child = toInterp(interp, path);
    if (child === interp)
      return new TclError('cannot delete the current interpreter', 'TCL OPERATION INTERP DELETESELF');
    yield* deleteInterp(child);
  }
  return '';
}

function listChildren(name: string): Builtin {
  return command(name, '?path?', (interp, [path]) =>
    list(inHashOrder([...familyOf(toInterp(interp, path)).children.keys()])),
  );
}

function passChannel(name: 'share' | 'transfer'): Builtin {
  return command(name, 'srcPath channelId destPath', function* (interp, [sourcePath, channelName, destinationPath]) {
    const source = toInterp(interp, sourcePath).service(ChannelTable);
    const channel = source.get(channelName);
    toInterp(interp, destinationPath).service(ChannelTable).add(channel);
    if (name === 'transfer') yield* source.release(channel);
    return '';
  });
}

const withPath = OPERATIONS.map((operation) => {
  const { name, usage, run } = operation;
  const isQuery = usage === '' && name !== 'marktrusted';
  return asSubcommand(operation, isQuery ? '?path?' : 'path', (interp, [path = '', ...args], calledAs) =>
    run(interp, toInterp(interp, path), args, [calledAs, name, path]),
  );
});

/** The order in which tclsh's errors list them. */
const ORDER =
  `alias aliases bgerror cancel children create debug delete eval exists expose hide hidden issafe invokehidden
  limit marktrusted recursionlimit slaves share target transfer`.split(/\s+/);

export function interpCommand(factory: InterpFactory): Builtin {
  const parts: Builtin[] = [
    ...withPath,
    alias,
    { name: 'cancel', usage: '?-unwind? ?--? ?path? ?result?', run: cancel },
    { name: 'create', usage: '?-safe? ?--? ?path?', run: (interp, words) => create(interp, words, factory) },
    command('delete', '?path ...?', remove),
    command('exists', '?path?', (interp, [path = '']) => flag(isList(path) && findInterp(interp, path) !== undefined)),
    command('target', 'path alias', (interp, [path, token]) => targetOfAlias(interp, path, token)),
    ...['children', 'slaves'].map(listChildren),
    ...(['share', 'transfer'] as const).map(passChannel),
  ];
  parts.sort((a, b) => ORDER.indexOf(a.name) - ORDER.indexOf(b.name));
  return withSubcommands('interp', 'cmd', parts);
}
