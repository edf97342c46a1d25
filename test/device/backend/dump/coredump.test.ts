import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DeviceError } from '../../../../src/device/common/errors.js';
import { scratchFolder } from '../../../support/folders.js';
import { connectWith, SENSOR } from '../../../support/m0.js';
import { functionsOf, LOGGER, tasksOf } from '../../../support/rtos.js';

const folder = scratchFolder();
const NO_ELF = { elf: undefined };
const CRASH = 'pmem 0 cmd until heartbeat; pmem 0 fault -catch; pmem 0 pc 0x30000000; pmem 0 cmd run; pmem 0 wait';
let files = 0;

/** Core 0 is the live target after `script`, and the cores after its own are those of the dump. */
async function dumped(firmware, spec, script, words = '') {
  const tcl = await connectWith(firmware, spec);
  const path = join(folder, `${files++}.core`);
  const result = await tcl.run(`${script}; pmem 0 coredump {${path}} ${words}`);
  return { live: tcl, path, result, saved: await connectWith(firmware, `dump:${path}`) };
}

async function expectAlike({ live, saved }, looks, core = 0) {
  for (const look of looks)
    expect(await saved.run(`pmem ${core} ${look}`), look).toBe(await live.run(`pmem ${core} ${look}`));
}

describe('coredump', () => {
  test.each(['mock:m0', 'mock:m4', 'mock:m33', 'mock:m0,stub=openocd', 'mock:m0,stub=generic'])(
    'keeps all that looking at a crash gives: %s',
    async (spec) => {
      const both = await dumped(LOGGER, spec, CRASH);
      const looks = [
        'bt',
        'tasks',
        'fault',
        'why',
        'regs -all',
        'bt -task logger',
        'print *samples',
        'dis main',
        'src main',
      ];
      await expectAlike(both, [...looks, 'rd 0xe000ed00 2', 'dump 0x20000000 0x4000']);
      expect(await functionsOf(both.saved)).toContain('HardFault_Handler');
      expect([...both.live.warnings, ...both.saved.warnings]).toEqual([]);
    },
  );

  test('keeps each core, with its own system registers', async () => {
    const both = await dumped(NO_ELF, 'mock', 'pmem 0 cmd stp 5');
    const count = both.live.session.cores.size;
    expect(both.saved.session.cores.size).toBe(count);
    for (let core = 0; core < count; core++) await expectAlike(both, ['regs -all', 'why', 'rstack'], core);
  });

  test('lets a running target run on', async () => {
    const { live, saved } = await dumped(LOGGER, 'mock:m0', 'pmem 0 cmd until heartbeat; pmem 0 cmd run');
    expect(await live.run('pmem 0 stat')).toBe('RUNNING');
    expect((await tasksOf(saved)).length).toBe(6);
  });

  test('adds ranges, or saves only those', async () => {
    const { saved } = await dumped(LOGGER, 'mock:m0', CRASH, '0x100 16');
    expect(await saved.run('lindex [dict get [pmem 0 info] memory] 0')).toBe('type ram start 0x100 length 16');
    const only = await dumped(LOGGER, 'mock:m0', CRASH, 'beats 4 -only');
    expect(await only.saved.run('pmem 0 print beats')).toBe('0');
    expect(await only.saved.failure('pmem 0 print last_stored')).toEqual({
      kind: 'MEMORY',
      message: expect.stringContaining('the dump does not hold that memory'),
    });
  });

  test("never shows a variable's first value for one that was not saved", async () => {
    const { saved } = await dumped(SENSOR, 'mock:m0', 'pmem 0 cmd until main', '-only');
    expect((await saved.failure('pmem 0 print alarm_limit')).kind).toBe('MEMORY');
  });

  test.each([
    ['a range that cannot be read', '0x30000000 4', 'MEMORY'],
    ['a range with no length', '0x20000000', 'USAGE'],
    ['a range over the limit', '0 0x20000000', 'USAGE'],
  ])('leaves the old file after %s', async (name, words, kind) => {
    const { failure } = await connectWith(LOGGER, 'mock:m0');
    const path = join(folder, `${name}.core`);
    writeFileSync(path, 'old');
    expect((await failure(`pmem 0 coredump {${path}} ${words}`)).kind).toBe(kind);
    expect(readFileSync(path, 'utf8')).toBe('old');
    expect(readdirSync(folder).filter((each) => each.includes('partial'))).toEqual([]);
  });

  test('leaves the old file if the link is lost halfway', async () => {
    const { run, failure, session } = await connectWith(LOGGER, 'mock:m0');
    const path = join(folder, 'lost.core');
    await run(`pmem 0 coredump {${path}}`);
    const before = readFileSync(path);
    const [{ memory }] = session.core('0').target.backend.cores;
    const read = memory.read.bind(memory);
    memory.read = (address, length) => {
      if (address > 0x20002000n && address < 0x30000000n) throw new DeviceError('LINK', 'the cable is out');
      return read(address, length);
    };
    expect((await failure(`pmem 0 cmd until heartbeat; pmem 0 coredump {${path}}`)).kind).toBe('LINK');
    expect(readFileSync(path).equals(before)).toBe(true);
  });

  test('does not write over the firmware', async () => {
    const elf = join(folder, 'firmware.elf');
    copyFileSync(LOGGER.elf, elf);
    const { failure } = await connectWith({ elf }, 'mock:m0');
    expect((await failure(`pmem 0 coredump {${elf}}`)).message).toContain('will not write a dump over the firmware');
  });
});

describe('dump:', () => {
  test('refuses all that would change it', async () => {
    const { saved } = await dumped(LOGGER, 'mock:m0', CRASH);
    for (const command of [
      'cmd run',
      'cmd stp',
      'cmd reset',
      'bkpt add main',
      'wr 0x20000000 1',
      'reg r0 1',
      'call heartbeat()',
    ])
      expect((await saved.failure(`pmem 0 ${command}`)).kind, command).toBe('UNSUPPORTED');
  });

  test('refuses other firmware, which "elf" takes with a warning', async () => {
    const { path } = await dumped(LOGGER, 'mock:m0', CRASH);
    await expect(connectWith(SENSOR, `dump:${path}`)).rejects.toThrow(/is of other firmware than .*"tasks.elf"/);
    const tcl = await connectWith(NO_ELF, `dump:${path}`);
    expect((await tcl.failure('pmem 0 rd 0x800')).message).toContain('give --elf');
    await tcl.run(`pmem 0 elf {${LOGGER.elf}}; pmem 0 dis main`);
    expect(tcl.warnings).toEqual([]);
    await tcl.run(`pmem 0 elf {${SENSOR.elf}}`);
    expect(tcl.warnings).toEqual([expect.stringContaining('is not the firmware that was running')]);
  });

  test('says that firmware is no dump', () =>
    expect(connectWith(NO_ELF, `dump:${LOGGER.elf}`)).rejects.toThrow('is an ELF file, but no core dump'));
});

// Never write these files again: users have such dumps. A new version of the format gets a file of its own.
test('a dump of version 1 opens', async () => {
  const stored = (name) => join(import.meta.dirname, 'stored', name);
  const tcl = await connectWith({ elf: stored('version-1.elf') }, `dump:${stored('version-1.core')}`);
  expect(await tcl.run('dict get [pmem 0 why] reason')).toBe('fault');
  expect(await tcl.run('pmem 0 fault')).toMatch(
    /^cause {bus fault on fetching an instruction} exception HardFault pc 0x30000000 .*CFSR 0x100 /,
  );
  expect(await functionsOf(tcl, '-task logger')).toEqual(expect.arrayContaining(['mutex_take', 'store', 'logger']));
  expect(await tasksOf(tcl)).toContainEqual(expect.objectContaining({ name: 'logger', held_by: 'updater' }));
  expect(await tcl.run('list [pmem 0 reg r4] [pmem 0 print last_stored]')).toBe('0x1234abcd 20');
  expect(tcl.warnings).toEqual([]);
});
