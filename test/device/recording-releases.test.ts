// The files in recordings/bba157e were made by that release. If one stops playing, so do the recordings that users have:
// mend the replay, or mark the new request with `optional`. Never record them again.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { ROOT } from '../support/folders.js';
import { changeClient, transcript } from '../support/recordings.js';

const FOLDER = join(import.meta.dirname, 'recordings/bba157e');
const ELF = join(ROOT, 'examples/sensor/sensor.elf');
const NAMES = readdirSync(FOLDER).flatMap((file) => /^(.*)\.out$/.exec(file)?.[1] ?? []);

/** `demo-mri.rec` is of `demo.tcl`. */
async function expectToPlay(name) {
  const path = join(FOLDER, `${name}.rec`);
  const elf = / firmware /.test(readFileSync(path, 'latin1')) ? ELF : undefined;
  const script = `source {${join(FOLDER, `${name.split('-')[0]}.tcl`)}}`;
  const [, log, ...failures] = await transcript(`replay:${path}`, [script], undefined, elf);
  expect(failures).toEqual([]);
  expect(`${log}\n`).toBe(readFileSync(join(FOLDER, `${name}.out`), 'utf8'));
}

describe('a recording of release bba157e', () => {
  test.each(NAMES)('plays: %s', expectToPlay);

  test.each(NAMES)('plays with another query in the handshake and packets of half the size: %s', (name) => {
    changeClient(1 / 2);
    return expectToPlay(name);
  });

  test.each(NAMES)('plays with packets of three times the size: %s', (name) => {
    changeClient(3);
    return expectToPlay(name);
  });

  test('of a test run gives the same verdicts, and the same backtrace of the failure', async () => {
    const run = await pmemsh(['test', '-t', 'replay:suite.rec', '--elf', ELF, 'suite.test'], { cwd: FOLDER });
    expect(run.stdout).toMatch(/FAIL +fails.*core 0: RUNNING, at 0x3f6.*main at main.c:22.*2 passed, 1 failed\n/s);
    expect(run.status).toBe(1);
  });
});
