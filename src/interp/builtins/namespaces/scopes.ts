import type { Interp } from '../../interp.js';
import { logRoutine } from '../../runtime/activation.js';
import { command, WrongArgs } from '../../runtime/command.js';
import { finishFrame } from '../../runtime/epilogue.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import { Frame } from '../../runtime/frame.js';
import { linkVariable, locateInNamespace, parseVariableName } from '../../runtime/lookup.js';
import type { Namespace } from '../../runtime/namespace.js';
import { shorten, TclError } from '../../values/completion.js';
import { concat, list } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { asScript } from '../language/levels.js';
import { toNamespace } from './names.js';

const MAX_NAME_IN_TRACE = 200;
const SCOPED = '::namespace inscope ';

/** `namespace`, or `::namespace` if that is what the script says, as those of `namespace code` do. */
function calledAs({ activation }: Interp): string {
  return activation?.command?.source.startsWith('::namespace') ? '::namespace' : 'namespace';
}

function* evalInNamespace(
  interp: Interp,
  namespace: Namespace,
  script: Value,
  subcommand: string,
  args: readonly Value[],
): Eval {
  const frame = new Frame(namespace, interp.frame, calledAs(interp), [subcommand, ...args]);
  const outcome = yield* interp.evalIn(frame, script);
  if (outcome instanceof TclError)
    logRoutine(outcome, frame, `in namespace ${subcommand} "${shorten(namespace.fullName, MAX_NAME_IN_TRACE)}" script`);
  return yield* settle(finishFrame(interp, frame, outcome));
}

export const scopeCommands = [
  command('eval', 'name arg ?arg...?', (interp, args) => {
    const { namespace } = interp.frame;
    const name = text(args[0]);
    if (name === '' && namespace.parent)
      throw new TclError(
        `can't create namespace "": only global namespace can have empty name`,
        'TCL OPERATION NAMESPACE CREATEGLOBAL',
      );
    const target = namespace.ensureDescendant(name);
    if (target.state === 'dead' && target.parent)
      throw new TclError(`can't create namespace "${name}": already exists`, 'TCL OPERATION NAMESPACE CREATEEXISTING');
    return evalInNamespace(interp, target, asScript(args, 1), 'eval', args);
  }),
  command('inscope', 'name arg ?arg...?', (interp, args) => {
    const [name, prefix, ...extra] = args;
    const script = extra.length === 0 ? prefix : concat([prefix, list(extra)]);
    return evalInNamespace(interp, toNamespace(interp.frame.namespace, name), script, 'inscope', args);
  }),
  command('code', 'arg', ({ frame }, [script]) => {
    const isScoped = text(script).startsWith(SCOPED) && text(script).length > SCOPED.length;
    return isScoped ? script : list(['::namespace', 'inscope', frame.namespace.fullName, script]);
  }),
  command('upvar', 'ns ?otherVar myVar ...?', ({ frame }, [name, ...pairs]) => {
    if (pairs.length % 2 !== 0) throw new WrongArgs();
    const namespace = toNamespace(frame.namespace, name);
    for (let at = 0; at < pairs.length; at += 2) {
      const { variable } = locateInNamespace(namespace, parseVariableName(pairs[at] as Value), 'access');
      linkVariable(frame, text(pairs[at + 1] as Value), variable, false);
    }
    return '';
  }),
];
