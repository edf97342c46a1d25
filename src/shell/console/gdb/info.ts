import { table } from '../../../commands/framework/layout.js';
import { quote } from '../../../device/common/errors.js';
import { Ensemble } from '../../../interp/runtime/ensemble.js';
import { completions } from '../../../interp/values/choice.js';
import type { GdbCall } from './call.js';
import { fullName, type GdbCommand, isSpelledBy, required, type Shown, splitWord, usageError } from './command.js';
import { withSymbol } from './formats.js';
import { addressOf, locOf } from './places.js';
import { backtrace, listThreads, listVariables } from './stack.js';
import { listDisplays } from './values.js';

async function registers(call: GdbCall, rest: string): Promise<string> {
  if (rest === '') return call.view('regs');
  const rows: string[][] = [];
  for (const name of rest.replaceAll('$', '').split(/\s+/)) {
    const [bits, natural] = [await call.view('print', '-hex', `$${name}`), await call.view('print', `$${name}`)];
    rows.push([name, bits.replace(/ <.*/, ''), natural]);
  }
  return table(rows);
}

async function breakpoints(call: GdbCall): Promise<string> {
  const { breakpoints: code, watchpoints: data } = call.core;
  const listings = [
    code.all.length > 0 && (await call.view('bkpt')),
    data.all.length > 0 && (await call.view('watch')),
  ];
  return listings.filter(Boolean).join('\n') || 'no breakpoints or watchpoints';
}

/** GDB takes a regular expression. Its anchors and `.*` are the part of that which a glob pattern has too. */
function symbols(call: GdbCall, rest: string): Promise<string> {
  return call.view('syms', `*${rest}*`.replace(/^\*\^|\$\*$/g, '').replaceAll('.*', '*'));
}

const TOPICS: readonly Pick<GdbCommand, 'names' | 'run'>[] = [
  { names: ['r[egisters]'], run: registers },
  { names: ['all[-registers]'], run: (call) => call.view('regs', '-all') },
  { names: ['b[reakpoints]'], run: breakpoints },
  { names: ['wat[chpoints]'], run: (call) => call.view('watch') },
  { names: ['lo[cals]'], run: (call) => listVariables(call, 'locals') },
  { names: ['ar[gs]'], run: (call) => listVariables(call, 'arguments') },
  { names: ['th[reads]'], run: listThreads },
  { names: ['s[tack]'], run: backtrace },
  { names: ['f[rame]'], run: (call) => call.view('frame') },
  { names: ['di[splay]'], run: async (call) => listDisplays(call) },
  { names: ['prog[ram]'], run: (call) => call.view('why') },
  { names: ['li[ne]'], run: async (call, rest) => call.view('where', await locOf(call, rest)) },
  {
    names: ['sy[mbol]'],
    run: async (call, rest) =>
      withSymbol(call.core, await addressOf(call, required(rest, 'the address', 'info symbol 0x100'))),
  },
  {
    names: ['ad[dress]'],
    run: (call, rest) => call.view('sym', required(rest, 'the name', 'info address main')),
  },
  { names: ['va[riables]', 'fu[nctions]'], run: symbols },
];

export const INFO_TOPICS = TOPICS.flatMap(({ names }) => names.map(fullName));

export const INFO: GdbCommand = {
  names: ['i[nfo]'],
  args: 'TOPIC',
  summary: `Show ${INFO_TOPICS.map((topic) => `\`${topic}\``).join(', ')}`,
  isForeignToTcl(rest, call): boolean {
    const [word, args] = splitWord(rest);
    if (!TOPICS.some((topic) => isSpelledBy(word, topic))) return false;
    const info = call.interp.global.findCommand('info')?.behaviour;
    const [meant, other] = info instanceof Ensemble ? completions(word, [...info.targets.keys()]) : [];
    if (meant === undefined || other !== undefined) return true;
    // Tcl's need the name of a proc, and at the prompt it has no locals.
    return args === '' && (meant === 'args' || meant === 'body' || (meant === 'locals' && call.hasSource));
  },
  run(call, rest): Shown {
    const [word, args] = splitWord(rest);
    const topic = TOPICS.find((each) => isSpelledBy(word, each));
    if (!topic) throw usageError(`no info on ${quote(word)}: must be one of ${INFO_TOPICS.join(', ')}`);
    return topic.run(call, args, '');
  },
};
