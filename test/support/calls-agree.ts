import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { buildCalls, qemuFor, running } from './calls.js';

/** A call, and a value to return in its place. */
const CASES = [
  ['subtract(3, 10)', '-12345'],
  ['narrow(-1, 200, -300)', '-2'],
  ['is_high(0xfffffff0)', '0xf0000001'],
  ['negate(0)', '0'],
  ['toggle(IDLE)', 'IDLE'],
  ['add_wide(1, -0x123456789, 2)', '-0x1122334455'],
  ['invert(0x0123456789abcdef)', '0x8000000000000001'],
  ['scale(1.5, 3, 0.25)', '-0.125'],
  ['blend(0.5, 1e10, -2)', '3'],
  ['advance(table, 2)', '&table[1]'],
  ['apply(subtract, 8)', 'table[3] + 2'],
  ['twist_tiny(a_tiny)', 'a_tiny'],
  ['twist_odd(an_odd, 5)', 'an_odd'],
  ['twist_pair(1, a_pair)', 'a_pair'],
  ['twist_wide(1, a_wide)', 'a_wide'],
  ['twist_large(100, a_large, 200)', 'a_large'],
  ['twist_single(a_single)', 'a_single'],
  ['twist_point(8, a_point)', 'a_point'],
  ['twist_triple(a_triple)', 'a_triple'],
  ['twist_span(2, a_span)', 'a_span'],
  ['twist_mixed(a_mixed)', 'a_mixed'],
  ['twist_either(an_either)', 'an_either'],
  ['many(1, 2, 3, 4, 5, 6, 7, 8, -9, -10, 11)', '1'],
  ['many_wide(1, 2, 3, 0x400000000, 5, 6, -0x700000001, 8, 0x900000000)', '-1'],
  ['split(1, 2, 3, a_pair, 4, 5, a_pair)', '2'],
  ['many_floats(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, a_point)', '0.5'],
  ['hash("calling")', '7'],
  ['total("idlsdid", 1, 2.5, 0x100000000LL, "ab", 0.25f, (char)3, 8.0)', '1e100'],
].map(([call, forced], index) => ({ call, forced, name: /\w+/.exec(call)[0], kept: `result_${index}` }));

/** The numbers and enumerators in either debugger's way of writing a value. */
function leavesOf(text) {
  const bare = text
    .replace(/ '(?:\\.|[^'])+'|<[^>]*>|\([^)]*\)/g, '')
    .replace('true', '1')
    .replace('false', '0');
  const words = bare.match(/(?<![\w.])(?:-?\d[\w.+]*|[A-Z]+)/g) ?? [];
  return words
    .map((word) => (/^-?\d+$|^0x/.test(word) ? `${BigInt(word)}` : /^[A-Z]/.test(word) ? word : `${Number(word)}`))
    .join(' ');
}

/** What each command that starts with `?` prints. A GDB that fails a command gives no value for it. */
async function askGdb(elf, abi, commands) {
  const { port } = await qemuFor(elf, abi);
  const script = [`target remote 127.0.0.1:${port}`, 'set confirm off', ...commands].flatMap((command) =>
    command.startsWith('?') ? ['echo @@', command.slice(1), 'echo @@'] : command,
  );
  const args = ['-nx', '-batch', elf, ...script.flatMap((each) => ['-ex', each])];
  const { stdout } = await promisify(execFile)('gdb-multiarch', args);
  return [...stdout.matchAll(/@@(.*?)@@/gs)].map(([, said]) => leavesOf(/\$\d+ = (.*)/.exec(said)?.[1] ?? ''));
}

const byName = (values) => Object.fromEntries(CASES.map(({ name }, index) => [name, values[index]]));

async function each(ask) {
  const answers = [];
  for (const one of CASES) answers.push(leavesOf(await ask(one)));
  return byName(answers);
}

/**
 * `cmd fin`, `call` and `cmd return` must give what the compiled calls give, in every case. So must GDB, except in the
 * cases that `gdbFails` names, where version 13 does not agree with the compiler.
 */
export async function expectCallsToAgree(folder, { gdbFails = {}, ...build }) {
  const { abi } = build;
  const elf = buildCalls(folder, 'signatures.c', { ...build, cases: CASES.map(({ call }) => call) });
  const { run } = await running(elf, abi);
  const finished = await each(({ name }) =>
    run(`pmem 0 cmd until ${name}; pmem 0 cmd fin; dict get [pmem 0 why] value`),
  );
  await run('pmem 0 cmd until finished');
  const compiled = await each(({ kept }) => run(`pmem 0 print ${kept}`));
  const registers = await run('pmem 0 regs');
  expect(await each(({ call }) => run(`pmem 0 call {${call}}`))).toEqual(compiled);
  expect(await run('pmem 0 regs')).toBe(registers);
  expect(finished).toEqual(compiled);

  const again = await running(elf, abi);
  for (const { name, forced } of CASES) await again.run(`pmem 0 cmd until ${name}; pmem 0 cmd return {${forced}}`);
  await again.run('pmem 0 cmd until finished');
  const returned = await each(({ kept }) => again.run(`pmem 0 print ${kept}`));
  expect(returned).toEqual(await each(({ kept, forced }) => again.run(`pmem 0 print {(typeof(${kept}))(${forced})}`)));

  const reach = (name) => [`tbreak ${name}`, 'continue'];
  const said = await askGdb(elf, abi, [
    ...CASES.flatMap(({ name }) => [...reach(name), '?finish']),
    ...reach('finished'),
    ...CASES.map(({ call }) => `?print ${call}`),
  ]);
  const forcedByGdb = await askGdb(elf, abi, [
    ...CASES.flatMap(({ name, forced }) => [...reach(name), `return ${forced}`]),
    ...reach('finished'),
    ...CASES.map(({ kept }) => `?print ${kept}`),
  ]);
  const compare = (kind, ours, theirs) => {
    const sound = ([name]) => !gdbFails[kind]?.test(name);
    expect(Object.entries(byName(theirs)).filter(sound), kind).toEqual(Object.entries(ours).filter(sound));
  };
  compare('finish', finished, said);
  compare('call', compiled, said.slice(CASES.length));
  compare('return', returned, forcedByGdb);
}

/** On Arm, GDB drops a forced result that goes to memory. On RV32 it misplaces what is partly on the stack. */
export const GDB_FAILS = {
  softArm: { return: /twist_(?:pair|wide|large|point|triple|span|mixed)/ },
  hardArm: { return: /twist_(?:pair|wide|large|mixed)/ },
  rv32: { call: /many_wide|split|many_floats/ },
};
