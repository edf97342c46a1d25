import type { Interp } from '../../interp.js';
import { logCall } from '../../runtime/activation.js';
import { type Command, command, Imported } from '../../runtime/command.js';
import { invalidCommand } from '../../runtime/dispatch.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import { deleteCommand } from '../../runtime/lifetime.js';
import { commandEpoch, type Namespace, splitName } from '../../runtime/namespace.js';
import { TclError, unwrap } from '../../values/completion.js';
import { matchesGlob } from '../../values/glob.js';
import { inHashOrder } from '../../values/hash-order.js';
import { list } from '../../values/list.js';
import { text } from '../../values/value.js';

function sourceOf({ behaviour }: Command): Command | undefined {
  return behaviour instanceof Imported ? behaviour.source : undefined;
}

function commandsOf({ commands }: Namespace): Command[] {
  return inHashOrder([...commands.keys()]).flatMap((name) => commands.get(name) ?? []);
}

function importsIn(namespace: Namespace): Command[] {
  return commandsOf(namespace).filter(sourceOf);
}

function importCommand(interp: Interp, source: Command, pattern: string, force: boolean): void {
  const { namespace } = interp.frame;
  const existing = namespace.commands.get(source.name);
  if (existing && !force) {
    if (sourceOf(existing) === source) return;
    throw new TclError(`can't import command "${source.name}": already exists`, 'TCL IMPORT OVERWRITE');
  }
  for (let link = sourceOf(source); link; link = sourceOf(link))
    if (link === existing)
      throw new TclError(
        `import pattern "${pattern}" would create a loop containing command "${link.fullName}"`,
        'TCL IMPORT LOOP',
      );
  const behaviour = new Imported(source);
  const imported = interp.define(source.name, behaviour, namespace);
  source.imports ??= new Set();
  source.imports.add(imported);
  imported.onDelete = () => behaviour.source.imports?.delete(imported);
}

function* autoImport(interp: Interp, pattern: string): Eval<void> {
  const loader = interp.global.commands.get('auto_import');
  const outcome = loader ? yield* settle(interp.call(loader, loader.name, [pattern])) : '';
  if (outcome instanceof TclError) logCall(outcome, ['auto_import', pattern]);
  unwrap(outcome);
}

function* importPattern(interp: Interp, pattern: string, force: boolean): Eval<void> {
  yield* autoImport(interp, pattern);
  if (pattern === '') throw new TclError('empty import pattern', 'TCL IMPORT EMPTY');
  const { qualifiers, tail } = splitName(pattern);
  const from = interp.frame.namespace.descendant(qualifiers);
  if (!from)
    throw new TclError(`unknown namespace in import pattern "${pattern}"`, ['TCL', 'LOOKUP', 'NAMESPACE', pattern]);
  if (qualifiers === undefined)
    throw new TclError(`no namespace specified in import pattern "${pattern}"`, 'TCL IMPORT ORIGIN');
  if (from === interp.frame.namespace)
    throw new TclError(
      `import pattern "${pattern}" tries to import from namespace "${from.name}" into itself`,
      'TCL IMPORT SELF',
    );
  const exported = new Set(from.exportedCommands());
  for (const source of commandsOf(from))
    if (exported.has(source) && matchesGlob(tail, source.name)) importCommand(interp, source, pattern, force);
}

/** A plain pattern is for the imports' own names, and a qualified one for the commands that they stand for. */
function importsToForget(namespace: Namespace, pattern: string): Command[] {
  const { qualifiers, tail } = splitName(pattern);
  if (qualifiers === undefined) return importsIn(namespace).filter(({ name }) => matchesGlob(tail, name));
  const from = namespace.descendant(qualifiers);
  if (!from)
    throw new TclError(`unknown namespace in namespace forget pattern "${pattern}"`, [
      'TCL',
      'LOOKUP',
      'NAMESPACE',
      pattern,
    ]);
  return importsIn(namespace).filter((imported) => {
    const source = [imported.original, sourceOf(imported)].find((each) => each?.namespace === from);
    return source && matchesGlob(tail, source.name);
  });
}

export const importCommands = [
  command('export', '?-clear? ?pattern pattern...?', ({ frame: { namespace } }, args) => {
    if (args.length === 0) return list(namespace.exports);
    const patterns = args.map(text);
    commandEpoch.value++;
    if (patterns[0] === '-clear') {
      namespace.exports = [];
      patterns.shift();
    }
    for (const pattern of patterns) {
      if (pattern.includes('::'))
        throw new TclError(
          `invalid export pattern "${pattern}": pattern can't specify a namespace`,
          'TCL EXPORT INVALID',
        );
      if (!namespace.exports.includes(pattern)) namespace.exports = [...namespace.exports, pattern];
    }
    return '';
  }),
  command('import', '?-force? ?pattern pattern...?', function* (interp, args) {
    if (args.length === 0) return list(importsIn(interp.frame.namespace).map(({ name }) => name));
    const patterns = args.map(text);
    const force = patterns[0] === '-force';
    for (const pattern of patterns.slice(force ? 1 : 0)) yield* importPattern(interp, pattern, force);
    return '';
  }),
  command('forget', '?pattern pattern...?', function* ({ frame }, patterns) {
    for (const pattern of patterns)
      for (const imported of importsToForget(frame.namespace, text(pattern))) yield* deleteCommand(imported);
    return '';
  }),
  command('origin', 'name', ({ frame }, [name]) => {
    return frame.namespace.findCommand(text(name))?.original.fullName ?? invalidCommand(name);
  }),
];
