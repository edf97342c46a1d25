import { type Builtin, command, WrongArgs } from '../../runtime/command.js';
import { ensemble } from '../../runtime/ensemble.js';
import { deleteNamespace } from '../../runtime/lifetime.js';
import { findInNamespace } from '../../runtime/lookup.js';
import { commandEpoch, splitName } from '../../runtime/namespace.js';
import { completions } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { matchesGlob } from '../../values/glob.js';
import { inHashOrder } from '../../values/hash-order.js';
import { elements, list } from '../../values/list.js';
import { flag, text } from '../../values/value.js';
import { ensembleCommand } from './ensembles.js';
import { importCommands } from './imports.js';
import { findNamespace, toNamespace } from './names.js';
import { scopeCommands } from './scopes.js';
import { variableCommand } from './variable.js';

const treeCommands = [
  command('current', '', ({ frame }) => frame.namespace.fullName),
  command('exists', 'name', ({ frame }, [name]) => flag(findNamespace(frame.namespace, text(name)) !== undefined)),
  command('parent', '?name?', ({ frame }, [name]) => {
    const { parent, state } = name === undefined ? frame.namespace : toNamespace(frame.namespace, name);
    return parent && state === 'alive' ? parent.fullName : '';
  }),
  command('children', '?name? ?pattern?', ({ frame }, [name, pattern = '*']) => {
    const namespace = name === undefined ? frame.namespace : toNamespace(frame.namespace, name);
    const isFull = text(pattern).startsWith('::');
    const names = inHashOrder([...namespace.children.keys()]);
    const matching = names.filter((child) => matchesGlob(text(pattern), isFull ? namespace.qualify(child) : child));
    return list(matching.map((child) => namespace.qualify(child)));
  }),
  command('delete', '?name name...?', function* (interp, args) {
    const names = args.map(text);
    const missing = names.find((name) => !findNamespace(interp.frame.namespace, name));
    if (missing !== undefined)
      throw new TclError(`unknown namespace "${missing}" in namespace delete command`, [
        'TCL',
        'LOOKUP',
        'NAMESPACE',
        missing,
      ]);
    for (const name of names) {
      // Deleting one may have deleted the next.
      const namespace = findNamespace(interp.frame.namespace, name);
      if (namespace) yield* deleteNamespace(interp, namespace);
    }
    return '';
  }),
];

const which: Builtin = {
  name: 'which',
  usage: '?-command? ?-variable? name',
  run({ frame: { namespace } }, args): string {
    const [option = '', name, excess] = (args.length === 1 ? ['-command', ...args] : args).map(text);
    const [kind, otherMatch] = completions(option, ['-command', '-variable']);
    if (name === undefined || excess !== undefined || !kind || otherMatch) throw new WrongArgs();
    if (kind === '-command') return namespace.findCommand(name)?.fullName ?? '';
    const variable = findInNamespace(namespace, name, false);
    return variable?.table ? variable.table.prefix + text(variable.key) : '';
  },
};

const resolutionCommands = [
  which,
  command('tail', 'string', (_, [name]) => splitName(text(name)).tail),
  command('qualifiers', 'string', (_, [name]) => {
    const { qualifiers = '' } = splitName(text(name));
    let end = qualifiers.length;
    while (qualifiers[end - 1] === ':') end--;
    return qualifiers.slice(0, end);
  }),
  command('path', '?pathList?', ({ frame: { namespace } }, [path]) => {
    if (path === undefined) return list(namespace.path.flatMap((each) => (each.state === 'dead' ? [] : each.fullName)));
    namespace.path = elements(path).map((name) => toNamespace(namespace, name));
    commandEpoch.value++;
    return '';
  }),
  command('unknown', '?script?', ({ frame: { namespace } }, [handler]) => {
    if (handler === undefined) return namespace.unknownHandler ?? (namespace.parent ? '' : '::unknown');
    namespace.unknownHandler = elements(handler).length > 0 ? handler : undefined;
    return handler;
  }),
];

export const namespaceCommands = [
  variableCommand,
  ensemble('namespace', [...treeCommands, ...resolutionCommands, ...scopeCommands, ...importCommands, ensembleCommand]),
];
