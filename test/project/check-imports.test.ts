import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/folders.js';

const folder = scratchFolder();

function check(files) {
  const root = mkdtempSync(join(folder, 'src-'));
  for (const [path, source] of Object.entries(files)) {
    mkdirSync(join(root, path, '..'), { recursive: true });
    writeFileSync(join(root, path), source);
  }
  return spawnSync(process.execPath, [join(ROOT, 'scripts/check-imports.js'), root], { encoding: 'utf8' });
}

test.each([
  ['a type import upwards', { 'interp/a.ts': "import type { C } from '../device/target/c.js';" }, 'interp may not'],
  ['a dynamic import upwards', { 'device/link/a.ts': "await import('../backend/b.js');" }, 'link may not'],
  ['an export from above', { 'commands/a.ts': "export * from '../shell/main.js';" }, 'commands may not'],
  ['packets above the backend', { 'device/debug/a.ts': "import { S } from '../backend/gdb/stub.js';" }, 'packets'],
  ['a loose file', { 'device/a.ts': '' }, 'none of the folders'],
  [
    'a cycle of types',
    { 'device/target/a.ts': "import type { B } from './b.js';", 'device/target/b.ts': "import { A } from './a.js';" },
    'cycle: device/target/a.ts -> device/target/b.ts -> device/target/a.ts',
  ],
])('the import check refuses %s', (_, files, complaint) => {
  expect(check(files)).toMatchObject({ status: 1, stderr: expect.stringContaining(complaint) });
});

test('the import check passes imports that point down', () => {
  const files = {
    'commands/a.ts': "import { b } from '../device/session/b.js';",
    'device/session/b.ts': "import { c } from '../backend/gdb/index.js';",
  };
  expect(check(files)).toMatchObject({ status: 0, stderr: '' });
});
