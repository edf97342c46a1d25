import type { Interp } from '../../interp.js';
import { BackgroundErrors } from '../../io/background-errors.js';
import { logCommand } from '../../runtime/activation.js';
import { type ArgsOf, type Builtin, command, WrongArgs } from '../../runtime/command.js';
import type { Eval, Result } from '../../runtime/fiber.js';
import { locateArgument } from '../../runtime/location.js';
import { choose } from '../../values/choice.js';
import { Return, TclError } from '../../values/completion.js';
import { inHashOrder } from '../../values/hash-order.js';
import { isList, list, toList } from '../../values/list.js';
import { toBoolean, toInt32 } from '../../values/numbers.js';
import { flag, text, type Value } from '../../values/value.js';
import { asScript } from '../language/levels.js';
import { crossCall } from './cross-call.js';
import { familyOf, refuseIfSafe } from './family.js';
import { expose, hiddenCommands, hide, invokeHidden } from './hiding.js';
import { configureLimit, Limits } from './limits.js';

/** What can be done both as `interp NAME PATH ...` and as `CHILD NAME ...`. */
interface Operation {
  readonly name: string;
  /** Without the path. */
  readonly usage: string;
  /** The usage in errors, where tclsh words it in a way that does not tell the arity. */
  readonly shown?: string;
  /** `written` are the words before `args`. */
  run(interp: Interp, child: Interp, args: readonly Value[], written: readonly Value[]): Result;
}

function operation<const Usage extends string>(
  name: string,
  usage: Usage,
  run: (interp: Interp, child: Interp, args: ArgsOf<Usage>, written: readonly Value[]) => Result,
): Operation {
  return { name, usage, run: run as unknown as Operation['run'] };
}

function* evalInChild(interp: Interp, child: Interp, args: readonly Value[]): Eval {
  const isOutermost = child.running === undefined;
  const script = asScript(args);
  const location = locateArgument(interp.activation, script);
  const origin = location?.type === 'source' ? { ...location, isTopLevel: false } : undefined;
  child.service(Limits).rearm();
  return yield* crossCall(interp, child, function* () {
    const outcome = yield* child.eval(script, origin);
    return isOutermost && outcome instanceof Return ? outcome.unwind() : outcome;
  });
}

function invokeHiddenInChild(interp: Interp, child: Interp, words: readonly Value[]): Eval {
  let namespace: Value | undefined;
  let at = 0;
  while (text(words[at] ?? '').startsWith('-')) {
    const option = choose(words[at++] as Value, ['-global', '-namespace', '--']);
    if (option === '--') break;
    namespace = option === '-global' ? '::' : words[at++];
  }
  const [name, ...args] = words.slice(at);
  if (name === undefined) throw new WrongArgs();
  refuseIfSafe(interp, 'not allowed to invoke hidden commands from safe interpreter');
  return crossCall(interp, child, function* () {
    const isKnown = hiddenCommands(child).has(text(name));
    const outcome = yield* invokeHidden(child, name, args, namespace);
    if (outcome instanceof TclError && isKnown)
      logCommand(outcome, { source: text(list([name, ...args])), line: 1 }, true);
    return outcome;
  });
}

/** An error of `change` counts as the child's, and so has begun its trace there. */
function onBehalfOf(interp: Interp, child: Interp, change: () => void): Value {
  try {
    change();
    return '';
  } catch (thrown) {
    throw thrown instanceof TclError && child !== interp ? thrown.atCompileTime() : thrown;
  }
}

function setRecursionLimit(interp: Interp, child: Interp, value: Value): Result {
  refuseIfSafe(interp, 'permission denied: safe interpreters cannot change recursion limit');
  const limit = toInt32(value);
  if (limit <= 0) return new TclError('recursion limit must be > 0', 'TCL OPERATION INTERP BADLIMIT');
  child.recursionLimit = limit;
  if (child !== interp || interp.calls < limit) return value;
  return new TclError('falling back due to new recursion limit', 'TCL RECURSION');
}

export const OPERATIONS: readonly Operation[] = [
  operation('aliases', '', (_, child) => list(inHashOrder([...familyOf(child).aliases.keys()]))),
  operation('bgerror', '?cmdPrefix?', (_, child, [prefix]) => {
    const errors = child.service(BackgroundErrors);
    if (prefix !== undefined && (!isList(prefix) || toList(prefix).length === 0))
      return new TclError('cmdPrefix must be list of length >= 1', 'TCL OPERATION INTERP BGERRORFORMAT');
    errors.handler = prefix ?? errors.handler;
    return errors.handler;
  }),
  {
    name: 'debug',
    usage: '?option? ?bool?',
    shown: '?-frame ?bool??',
    run: (_, child, [option, value]) => {
      const family = familyOf(child);
      if (option === undefined) return list(['-frame', flag(family.tracksFrames)]);
      choose(option, ['-frame'], 'debug option');
      if (value !== undefined && toBoolean(value)) family.tracksFrames = true;
      return flag(family.tracksFrames);
    },
  },
  operation('eval', 'arg ?arg ...?', evalInChild),
  operation('expose', 'hiddenCmdName ?cmdName?', (interp, child, [hiddenName, name = hiddenName]) => {
    refuseIfSafe(interp, 'permission denied: safe interpreter cannot expose commands');
    return onBehalfOf(interp, child, () => expose(child, text(hiddenName), text(name)));
  }),
  operation('hide', 'cmdName ?hiddenCmdName?', (interp, child, [name, hiddenName = name]) => {
    refuseIfSafe(interp, 'permission denied: safe interpreter cannot hide commands');
    return onBehalfOf(interp, child, () => hide(child, text(name), text(hiddenName)));
  }),
  operation('hidden', '', (_, child) => list(inHashOrder([...hiddenCommands(child).keys()]))),
  operation('issafe', '', (_, child) => flag(familyOf(child).isSafe)),
  {
    name: 'invokehidden',
    usage: 'word ?word ...?',
    shown: '?-namespace ns? ?-global? ?--? cmd ?arg ..?',
    run: invokeHiddenInChild,
  },
  operation('limit', 'limitType ?-option value ...?', (interp, child, [type, ...words], written) =>
    configureLimit(interp, child, type, words, written),
  ),
  operation('marktrusted', '', (interp, child) => {
    refuseIfSafe(interp, 'permission denied: safe interpreter cannot mark trusted');
    familyOf(child).isSafe = false;
    return '';
  }),
  operation('recursionlimit', '?newlimit?', (interp, child, [limit]) =>
    limit === undefined ? child.recursionLimit : setRecursionLimit(interp, child, limit),
  ),
];

/** The operation as a subcommand. Its usage begins with `lead`, which `body` has to read. */
export function asSubcommand({ name, usage, shown = usage }: Operation, lead: string, body: Builtin['run']): Builtin {
  const checked = command(name, `${lead} ${usage}`, body);
  return { name, usage: `${lead} ${shown}`.trim(), run: (...call) => checked.run(...call) };
}
