import { type Builtin, WrongArgs } from '../../runtime/command.js';
import { choose } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { list } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';

/** Tells how a part of Tcl was built. */
function pkgconfig(facts: Readonly<Record<string, Value>>): Builtin {
  return {
    name: 'pkgconfig',
    usage: 'subcommand ?arg?',
    run(_, [word, key, excess], name): Value {
      if (word === undefined || excess !== undefined) throw new WrongArgs();
      const subcommand = choose(word, ['get', 'list'], 'subcommand');
      if ((subcommand === 'get') === (key === undefined))
        throw new WrongArgs(subcommand === 'get' ? 'key' : '', [name, subcommand]);
      if (key === undefined) return list(Object.keys(facts));
      if (!Object.hasOwn(facts, text(key))) throw new TclError('key not known', ['TCL', 'LOOKUP', 'CONFIG', key]);
      return facts[text(key)] as Value;
    },
  };
}

/** As far as the questions apply to this Tcl. */
export const pkgconfigCommand = pkgconfig({
  debug: 0,
  threaded: 0,
  profiled: 0,
  '64bit': 0,
  optimized: 1,
  mem_debug: 0,
  compile_debug: 0,
  compile_stats: 0,
});

export const zlibPkgconfigCommand = pkgconfig({ zlibVersion: process.versions.zlib });
