import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stoppedAt } from '../support/expressions.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { differing, evaluated, randomExpressions } from '../support/random-expressions.js';

const folder = scratchFolder();

const ASK_GDB = `
import json
for source in json.load(open('expressions.json')):
    value = gdb.parse_and_eval(source)
    type = value.type.strip_typedefs()
    if type.code == gdb.TYPE_CODE_FLT: print('float', type.sizeof, repr(float(value)))
    else: print('signed' if type.is_signed else 'unsigned', type.sizeof, int(value))
`;

describeWith(['arm-none-eabi-gcc', 'gdb-multiarch'], 'generated expressions', () => {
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
    expect(differing(await evaluated(core, expressions), theirs)).toEqual([]);
  });
});
