import { collectionCommands } from '../../builtins/collections/index.js';
import { infoCommand } from '../../builtins/introspection/info.js';
import { languageCommands } from '../../builtins/language/index.js';
import { mathFunctions } from '../../builtins/math/functions.js';
import { variableCommand } from '../../builtins/namespaces/variable.js';
import { textCommands } from '../../builtins/text/index.js';
import type { Behaviour } from '../../runtime/command.js';
import { type BuiltinEnsemble, ensemble } from '../../runtime/ensemble.js';
import { Code } from '../../values/completion.js';
import type { Inliner } from '../translate/translator.js';
import { inlineCatch, inlineExpr, inlineIf, inlineJump, inlineReturn, inlineSwitch } from './control.js';
import { inlineDictWith, inlineSubst, inlineTry } from './enclosing.js';
import { functionInliners } from './functions.js';
import { inlineFor, inlineWhile, overLists } from './loops.js';
import { pureInliners } from './pure.js';
import { variableInliners } from './variables.js';

function named(parts: BuiltinEnsemble['parts'], prefix = ''): (readonly [string, Behaviour])[] {
  return parts.flatMap((part) =>
    'parts' in part ? named(part.parts, `${part.name} `) : [[prefix + part.name, part] as const],
  );
}

function pairUp(): Map<Behaviour, Inliner> {
  const builtins = new Map(
    named([
      ...languageCommands,
      ...collectionCommands,
      variableCommand,
      infoCommand,
      ...textCommands,
      ensemble('mathfunc', mathFunctions),
    ]),
  );
  const byName = {
    ...pureInliners(builtins.keys()),
    ...variableInliners,
    ...functionInliners,
    expr: inlineExpr,
    if: inlineIf,
    switch: inlineSwitch,
    catch: inlineCatch,
    try: inlineTry,
    subst: inlineSubst,
    'dict with': inlineDictWith,
    return: inlineReturn,
    break: inlineJump(Code.break),
    continue: inlineJump(Code.continue),
    while: inlineWhile,
    for: inlineFor,
    foreach: overLists('foreach'),
    lmap: overLists('lmap'),
    'dict for': overLists('dict for'),
  };
  return new Map(Object.entries(byName).map(([name, inliner]) => [builtins.get(name) as Behaviour, inliner]));
}

let table: Map<Behaviour, Inliner> | undefined;

/** The inlined builtins, keyed by implementation rather than by name. */
export function inliners(): ReadonlyMap<Behaviour, Inliner> {
  table ??= pairUp();
  return table;
}
