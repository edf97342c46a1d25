// Every prefix that was unique in the release still means the same, whatever has been added since.
import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { formsWith, MOCK_PREFIX, PMEM_PREFIX } from '../../src/commands/catalogue.js';
import { match } from '../../src/commands/framework/match.js';
import { many, optional, string } from '../../src/commands/framework/params.js';
import { BARE_WORDS, inFull, Shorthand } from '../../src/shell/console/shorthand.js';
import { testDebugger } from '../support/debugger.js';

const GLOBAL_COMMANDS =
  `after append apply array assert auto_execok auto_import auto_load auto_load_index auto_qualify binary break case
  catch cd chan clock close concat connect continue coroutine dict disconnect encoding eof error eval exec exit
  expect expr fblocked fconfigure fcopy file fileevent flush for foreach format gets glob global help if incr info
  interp join lappend lassign lindex linsert list llength lmap load lpop lrange lrepeat lreplace lreverse lsearch
  lset lsort mock namespace open package pid plot pmem proc puts pwd read regexp regsub rename return scan seek set
  show socket source split string subst switch tailcall tclLog tell throw time timerate trace try uart unknown unload
  unset update uplevel upvar variable vwait while yield yieldto zlib`.split(/\s+/);

const RELEASED = readFileSync(new URL('released-forms.txt', import.meta.url), 'utf8')
  .split('\n')
  .filter((line) => /^\w/.test(line))
  .map((line) => {
    const prefix = [PMEM_PREFIX, MOCK_PREFIX].find((each) => line.startsWith(each)) ?? '';
    const [name, ...options] = line.slice(prefix.length).split(' -');
    const [first, second] = name.split(' ');
    return { prefix, first, second, options };
  });
const PMEM = RELEASED.filter(({ prefix }) => prefix === PMEM_PREFIX);
const secondWords = (command) => PMEM.flatMap(({ first, second }) => (first === command && second ? [second] : []));
const RELEASED_BARE = [...PMEM.map(({ first }) => first), ...secondWords('cmd')];

/** Pairs of a prefix and the one name that it stood for. */
function uniquePrefixes(names) {
  return [...new Set(names)].flatMap((name) =>
    [...name]
      .map((_, at) => name.slice(0, at + 1))
      .filter((prefix) => prefix === name || names.every((other) => other === name || !other.startsWith(prefix)))
      .map((prefix) => [prefix, name]),
  );
}

/** The words that a command with these options would take as each of them, and as data. */
function parse(command, optionNames, words) {
  const options = Object.fromEntries(optionNames.map((name) => [name, { placeholder: '' }]));
  const form = { name: command, args: { data: optional(many(string('WORD')), []) }, options };
  return Object.fromEntries(match([form], [command, ...words], '').given);
}

describe('options', () => {
  const commands = new Map(
    RELEASED.filter(({ options }) => options.length).map((form) => [form.prefix + form.first, form]),
  );

  test.each([...commands])('of %s', (_, { prefix, first }) => {
    const released = RELEASED.flatMap((form) => (form.prefix === prefix && form.first === first ? form.options : []));
    const today = formsWith(prefix).flatMap(({ name, options }) =>
      name.split(' ')[0] === first ? Object.keys(options ?? {}) : [],
    );
    const rivals = released.map((name) => `${name}er`);
    for (const [short, name] of uniquePrefixes(released))
      expect(parse(first, [...rivals, ...today], [`-${short}`])).toEqual({ data: [], [name]: [`-${short}`] });
  });

  test('a new one takes the prefixes that are left', () => {
    const names = ['do', 'disable', 'display'];
    expect(parse('bkpt', names, ['-disa'])).toHaveProperty('disable');
    expect(() => parse('bkpt', names, ['-dis'])).toThrow('ambiguous option "-dis"');
    expect(() => parse('bkpt', names, ['-x'])).toThrow('bad option "-x"');
  });

  test('a command that had none still takes a word with a dash as data', () => {
    expect(parse('monitor', ['quiet'], ['-v', '-q'])).toEqual({ data: ['-v'], quiet: ['-q'] });
  });
});

describe("the console's shorthand", () => {
  test('after "pmem CORE"', () => {
    for (const [short, name] of uniquePrefixes(RELEASED_BARE))
      expect(inFull([short]), short).toEqual(secondWords('cmd').includes(name) ? ['cmd', name] : [name]);
    for (const { first } of PMEM)
      for (const [short, name] of uniquePrefixes(secondWords(first)))
        expect(inFull([first, short])).toEqual([first, name]);
  });

  /** A console whose commands, and these procs, only return the name that they were run by. */
  function reportingConsole(...procs) {
    const { interp, session, run, close } = testDebugger();
    onTestFinished(close);
    new Shorthand(interp, session);
    interp.global.commands.delete('unknown');
    for (const name of [...interp.global.commands.keys(), ...procs])
      interp.define(name, { run: (_, args) => (name === 'pmem' ? (args[0] ?? name) : name) });
    return run;
  }

  test('as the first word', async () => {
    const run = reportingConsole();
    for (const [short, name] of uniquePrefixes([...GLOBAL_COMMANDS, ...RELEASED_BARE]))
      if (name !== 'unknown') expect(await run(short), short).toBe(name);
  });

  test("a prefix of the user's proc stays the proc's, and one that was ambiguous is not run", async () => {
    const added = BARE_WORDS.filter((name) => ![...GLOBAL_COMMANDS, ...RELEASED_BARE].includes(name));
    const procs = ['calibrate', ...added.map((name) => `${name.slice(0, -1)}_board`)];
    const run = reportingConsole('bkpt_all', ...procs);
    for (const [short, name] of uniquePrefixes([...GLOBAL_COMMANDS, ...RELEASED_BARE, ...procs]))
      if (procs.includes(name) && !added.includes(short)) expect(await run(short), short).toBe(name);
    await expect(run('bk')).rejects.toThrow('invalid command name "bk"');
  });
});
