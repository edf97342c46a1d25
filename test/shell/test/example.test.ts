import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/folders.js';
import { EXAMPLE, runTests } from '../../support/test-runs.js';

const folder = scratchFolder();
const onMock = (elf, ...args) => runTests(folder, [EXAMPLE, '-t', 'mock:m0', '--elf', join(EXAMPLE, elf), ...args]);

/** The number of the line of a source file that holds this text. */
function lineOf(file, text) {
  const lines = readFileSync(join(EXAMPLE, file), 'utf8').split('\n');
  return lines.findIndex((line) => line.includes(text)) + 1;
}

test('the example passes on mock:m0', async () => {
  const { cases, stderr, status } = await onMock('sensor.elf');
  expect([cases.map(({ verdict }) => verdict), stderr, status]).toEqual([Array(10).fill('passed'), '', 0]);
});

test('on the faulty build it fails, and points at the bug', async () => {
  const { cases, status } = await onMock('sensor-bug.elf', '--filter', 'alarm');
  const [quiet, , limit] = cases;
  expect(quiet.text).toMatch(/actual: .*30 ALARM.*last output:.*temperature 30 ALARM/s);
  expect(limit.text).toMatch(
    new RegExp(`watchpoint.*#0 .* filter_add at filter.c:${lineOf('bug/filter.c', '> WINDOW')}\n`, 's'),
  );
  expect(status).toBe(1);
});

test('coverage tells the lines that a run executed from those that it did not', async () => {
  await onMock('sensor.elf', '--filter', 'alarm-1', '--coverage', 'lcov.info');
  const records = readFileSync(join(folder, 'lcov.info'), 'utf8').split('end_of_record');
  const alarm = records.find((record) => record.includes('alarm.c\n')).split('\n');
  expect(alarm).toEqual(
    expect.arrayContaining([
      `DA:${lineOf('alarm.c', 'if (temperature')},1`,
      `DA:${lineOf('alarm.c', '    alarm_raise();')},0`,
      'FNDA:1,alarm_check',
      'FNDA:0,alarm_raise',
      'FNH:2',
    ]),
  );
});
