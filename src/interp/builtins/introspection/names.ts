import { fireReadTraces } from '../../runtime/access.js';
import { type Command, command } from '../../runtime/command.js';
import type { Eval } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { isLocalName, locateExisting, type Place, parseVariableName } from '../../runtime/lookup.js';
import { type Namespace, splitName } from '../../runtime/namespace.js';
import { Procedure } from '../../runtime/proc.js';
import type { Variable } from '../../runtime/variable.js';
import { matchesGlob } from '../../values/glob.js';
import { inHashOrder } from '../../values/hash-order.js';
import { list } from '../../values/list.js';
import { flag, type Key, text, type Value } from '../../values/value.js';

/** The names in `table` that match and whose entries are wanted. A pattern with no wildcard is simply looked up. */
function matching<T>(table: ReadonlyMap<Key, T>, pattern: string, isWanted: (entry: T) => boolean): string[] {
  const candidates = /[*?[\\]/.test(pattern)
    ? inHashOrder([...table.keys()])
        .map(text)
        .filter((name) => matchesGlob(pattern, name))
    : [pattern];
  return candidates.filter((name) => table.has(name) && isWanted(table.get(name) as T));
}

/** A qualified pattern searches the one namespace that it names, and gives full names. Any other searches `visible`. */
function search(
  pattern: Value,
  current: Namespace,
  visible: readonly Namespace[],
  namesIn: (namespace: Namespace, pattern: string) => string[],
): Value {
  const { qualifiers, tail } = splitName(text(pattern));
  if (qualifiers === undefined) return list([...new Set(visible.flatMap((namespace) => namesIn(namespace, tail)))]);
  const namespace = current.descendant(qualifiers);
  return namespace ? list(namesIn(namespace, tail).map((name) => namespace.qualify(name))) : '';
}

function commandsIn({ commands }: Namespace, pattern: string): string[] {
  return matching(commands, pattern, () => true);
}

function isProcedure({ original }: Command): boolean {
  return original.behaviour instanceof Procedure;
}

function isDefined(variable: Variable): boolean {
  return variable.exists || variable.link !== undefined;
}

function localNames(frame: Frame, pattern: Value, isWanted: (variable: Variable) => boolean): Value {
  const { layout, slots, otherLocals } = frame;
  if (!layout) return '';
  const others = inHashOrder([...(otherLocals?.keys() ?? [])]).map((key) => otherLocals?.get(key) as Variable);
  const locals = [...[...layout.values()].map((slot) => slots[slot] as Variable), ...others];
  const names = locals.filter(isWanted).map(({ key }) => text(key));
  const ranked = names
    .filter((name) => matchesGlob(text(pattern), name))
    .map((name) => ({ name, rank: layout.rank(name) }));
  return list(ranked.sort((a, b) => a.rank - b.rank).map(({ name }) => name));
}

function* existsAfterTraces(place: Place): Eval {
  yield* fireReadTraces(place);
  place.variable.discardIfUnused();
  return flag(place.variable.exists);
}

export const nameCommands = [
  command('commands', '?pattern?', ({ frame: { namespace }, global }, [pattern = '*']) =>
    search(pattern, namespace, [namespace, ...namespace.path, global], commandsIn),
  ),
  command('procs', '?pattern?', ({ frame: { namespace } }, [pattern = '*']) =>
    search(pattern, namespace, [namespace], ({ commands }, tail) => matching(commands, tail, isProcedure)),
  ),
  command('functions', '?pattern?', ({ frame, global }, [pattern = '*']) => {
    const homes = [global, frame.namespace].flatMap((start) => start.descendant('tcl::mathfunc') ?? []);
    return list([...new Set(homes.flatMap((home) => commandsIn(home, text(pattern))))]);
  }),
  command('vars', '?pattern?', ({ frame, global }, [pattern = '*']) => {
    if (isLocalName(frame, text(pattern))) return localNames(frame, pattern, isDefined);
    return search(pattern, frame.namespace, [frame.namespace, global], ({ variables }, tail) =>
      matching(variables, tail, (variable) => isDefined(variable) || variable.isDeclared),
    );
  }),
  command('locals', '?pattern?', ({ frame }, [pattern = '*']) => localNames(frame, pattern, ({ exists }) => exists)),
  command('globals', '?pattern?', ({ global }, [pattern = '*']) =>
    list(matching(global.variables, text(pattern).replace(/^::+/, ''), isDefined)),
  ),
  command('exists', 'varName', ({ frame }, [name]) => {
    const place = locateExisting(frame, parseVariableName(name));
    if (typeof place === 'string') return 0;
    return place.variable.traceState || place.array?.traceState
      ? existsAfterTraces(place)
      : flag(place.variable.exists);
  }),
];
