import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SOURCES, stoppedAt } from '../support/expressions.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { differing, evaluated, randomExpressions } from '../support/random-expressions.js';

const folder = scratchFolder();

describeWith(['arm-none-eabi-gcc', 'avr-gcc', 'qemu-system-avr'], 'generated expressions', () => {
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
    expect(differing(await evaluated(core, promoted), theirs)).toEqual([]);
  });
});
