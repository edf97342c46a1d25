import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isComplete } from '../../src/interp/syntax/parser.js';
import { EXECUTABLE, NO_HOME } from '../support/cli.js';
import { ROOT } from '../support/folders.js';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith('.md'),
);

/** From the project's root, with both streams as one. */
function shell(line, input = '') {
  const env = { ...process.env, HOME: NO_HOME, PMEMSH_TARGET: '', NODE: process.execPath, EXECUTABLE };
  const script = `pmemsh() { "$NODE" "$EXECUTABLE" "$@"; }; exec 2>&1; ${line}`;
  return spawnSync('sh', ['-c', script], { cwd: ROOT, env, input, encoding: 'utf8', timeout: 50_000 });
}

describe.each(PAGES)('%s', (page) => {
  const text = readFileSync(join(ROOT, page), 'utf8');
  const blocks = [...text.matchAll(/^```(\w+) ?(.*)\n([\s\S]*?)^```$/gm)].map(([, kind, args, body]) => ({
    kind,
    args,
    body,
  }));

  test('its links lead somewhere', () => {
    const paths = [...text.replace(/```.*?```|`.*?`/gs, '').matchAll(/\]\((?!\w+:)([^)#]+)/g)].map(([, path]) => path);
    expect(paths.filter((path) => !existsSync(join(ROOT, dirname(page), path)))).toEqual([]);
  });

  for (const { kind, args, body } of blocks) {
    const lines = body.trimEnd().split('\n');
    if (kind === 'console')
      test(`the session from ${lines[0]}`, () => {
        const typed = lines.filter((line) => /^(\$|\.\.\.) /.test(line));
        const { stdout } = shell(
          `pmemsh ${args || '-t mock'}`,
          typed.map((line) => `${line.replace(/^\S+ /, '')}\n`).join(''),
        );
        expect(stdout).toBe(lines.flatMap((line) => (typed.includes(line) ? [] : `${line}\n`)).join(''));
      });
    if (kind === 'tcl') test(`the script from ${lines[0]} is whole`, () => expect(isComplete(body)).toBe(true));
    if (kind === 'js')
      test(`the code from ${lines[0]} is that of an example`, () => {
        const flush = (code) => code.replace(/^ +/gm, '');
        expect(flush(readFileSync(join(ROOT, args), 'utf8'))).toContain(flush(body));
      });
    // Only those that need no board, and that end by themselves.
    for (const line of kind === 'sh'
      ? lines.filter((each) => /^pmemsh (test )?-t mock\S* .*(-c |examples\/sensor(\s|$))/.test(each))
      : [])
      test(line, () => expect(shell(line).status).toBe(/# fails/.test(line) ? 1 : 0));
  }
});

test("the README finds the example's bug within ten commands", () => {
  const session = /^```console .*sensor-bug\.elf.*\n([\s\S]*?)^```$/m.exec(
    readFileSync(join(ROOT, 'README.md'), 'utf8'),
  )[1];
  expect(session.match(/^\$ /gm).length).toBeLessThanOrEqual(10);
  expect(session).toContain('if (++next > WINDOW)');
});
