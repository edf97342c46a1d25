import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Expression } from '../../src/device/debug/expression/expression.js';
import { Scope } from '../../src/device/debug/variables/scope.js';
import { SOURCES, stoppedAt } from '../support/expressions.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { randomExpressions } from '../support/random-expressions.js';

const folder = scratchFolder();

/** Each as `KIND SIZE VALUE`, after the expression. */
async function ours(core, expressions) {
  const scope = await Scope.of(core, undefined);
  const lines = [];
  for (const source of expressions) {
    const value = await new Expression(source).evaluate(scope);
    lines.push(`${source}: ${value.type.number.kind} ${value.type.size} ${await value.number()}`);
  }
  return lines;
}

function differing(lines, expected) {
  expect(lines.length).toBe(expected.length);
  const wrong = lines.flatMap((line, at) => (line === expected[at] ? [] : [[line, expected[at]]]));
  return wrong.sort(([a], [b]) => a.length - b.length).slice(0, 8);
}

const ASK_GDB = `
import json
for source in json.load(open('expressions.json')):
    value = gdb.parse_and_eval(source)
    type = value.type.strip_typedefs()
    if type.code == gdb.TYPE_CODE_FLT: print('float', type.sizeof, repr(float(value)))
    else: print('signed' if type.is_signed else 'unsigned', type.sizeof, int(value))
`;

describeWith(['arm-none-eabi-gcc', 'gdb-multiarch', 'avr-gcc', 'qemu-system-avr'], 'generated expressions', () => {
  test('agree with GDB in value, size and signedness: 2000 of them', async () => {
    const expressions = randomExpressions(2000, 13, { forGdb: true });
    expect(expressions.length).toBe(2000);
    const { core, elf } = await stoppedAt(folder, 'main');
    writeFileSync(join(folder, 'expressions.json'), JSON.stringify(expressions));
    writeFileSync(join(folder, 'ask.py'), ASK_GDB);
    // GDB takes the variables' first values from the file.
    const output = execFileSync('gdb-multiarch', ['-nx', '-batch', elf, '-x', 'ask.py'], {
      cwd: folder,
      stdio: 'pipe',
    });
    const theirs = `${output}`
      .trim()
      .split('\n')
      .map((line, at) => {
        const [kind, size, value] = line.split(' ');
        return `${expressions[at]}: ${kind} ${size} ${kind === 'float' ? Number(value) : value}`;
      });
    expect(differing(await ours(core, expressions), theirs)).toEqual([]);
  });

  test.each(['gcc', 'avr'])('agree with what the compiler makes of them, for %s', async (tool) => {
    const expressions = randomExpressions(300, 14, { forGdb: false });
    const source = join(folder, `${tool}.c`);
    const rows = expressions.map((each, at) => `void row${at}(void) { KEEP(${at}, (${each})); }`);
    writeFileSync(
      source,
      `#define main unused
      #include "${join(SOURCES, 'values.c')}"
      #undef main
      struct { union { int64_t integer; double real; }; char kind, size; } results[${rows.length}];
      #define KIND(x) (__builtin_classify_type(x) == 8 ? 2 : (__typeof__(x))-1 < 0)
      #define KEEP(at, x) results[at].kind = KIND(0 ? x : x), results[at].size = sizeof(0 ? x : x); \\
        if (KIND(x) == 2) results[at].real = x; else results[at].integer = x
      ${rows.join('\n')}
      int main(void) { ${rows.map((_, at) => `row${at}();`).join(' ')} done(); }`,
    );
    const { core, print } = await stoppedAt(folder, 'done', {
      tool,
      flags: ['-fwrapv', '-O1'],
      sources: [source, 'other.c'],
    });
    const theirs = [];
    // As the arm of a conditional, each is promoted, which lets a bit-field have a size.
    const promoted = expressions.map((each) => `+(${each})`);
    for (const [at, each] of promoted.entries()) {
      const [kind, size] = [Number(await print(`results[${at}].kind`)), await print(`results[${at}].size`)];
      const value = await print(
        `${['(uint64_t)', '', '(double)'][kind]}results[${at}].${kind === 2 ? 'real' : 'integer'}`,
      );
      const shown = kind !== 2 ? value : size === '4' ? Math.fround(Number(value)) : Number(value);
      theirs.push(`${each}: ${['unsigned', 'signed', 'float'][kind]} ${size} ${shown}`);
    }
    expect(differing(await ours(core, promoted), theirs)).toEqual([]);
  });
});
