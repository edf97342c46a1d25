import { command } from '../runtime/command.js';
import { wait } from '../runtime/fiber.js';
import { choose } from '../values/choice.js';
import { Return } from '../values/completion.js';
import { list } from '../values/list.js';
import { text } from '../values/value.js';

async function unknownDefinition(): Promise<{ default: string }> {
  const body = await import('../builtins/language/unknown.tcl?raw');
  return { default: text(list(['proc', '::unknown', 'args', body.default])) };
}

/** The parts of Tcl that are written in Tcl and read on first use. */
const SCRIPTS = {
  'auto-load': () => [import('./auto-load.tcl?raw'), unknownDefinition()],
  history: () => [import('./history.tcl?raw')],
  'safe-base': () => [
    import('./safe-base/options.tcl?raw'),
    import('./safe-base/access-path.tcl?raw'),
    import('./safe-base/aliases.tcl?raw'),
    import('./safe-base/children.tcl?raw'),
  ],
  indexing: () => [import('./indexing.tcl?raw'), import('./index-parser.tcl?raw')],
  msgcat: () => [import('./msgcat.tcl?raw')],
  parray: () => [import('./parray.tcl?raw')],
  search: () => [import('./search.tcl?raw')],
  tcltest: () => [
    import('./tcltest/settings.tcl?raw'),
    import('./tcltest/constraints.tcl?raw'),
    import('./tcltest/files.tcl?raw'),
    import('./tcltest/capture.tcl?raw'),
    import('./tcltest/cases.tcl?raw'),
    import('./tcltest/suites.tcl?raw'),
    import('./tcltest/arguments.tcl?raw'),
  ],
  words: () => [import('./words.tcl?raw')],
};

/** The scripts that are packages, with their versions. */
export const BUILT_IN_PACKAGES: ReadonlyMap<string, string> = new Map([
  ['msgcat', '1.6.1'],
  ['tcltest', '2.5.5'],
]);

export const loadLibraryCommand = command('LoadLibrary', 'name', function* (interp, [word]) {
  const name = choose(word, Object.keys(SCRIPTS) as (keyof typeof SCRIPTS)[], 'library');
  const files = yield* wait(Promise.all(SCRIPTS[name]()));
  const outcome = yield* interp.evalIn(interp.globalFrame, files.map((file) => file.default).join('\n'));
  return outcome instanceof Return ? outcome.unwind() : outcome;
});
