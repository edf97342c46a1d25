import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCoreFile, writeCoreFile } from '../../../../src/device/backend/dump/core-file.js';
import { parseDump } from '../../../../src/device/backend/dump/open.js';
import { crcOf } from '../../../../src/device/common/crc.js';
import { isDeviceError } from '../../../../src/device/common/errors.js';
import { Firmware } from '../../../../src/device/firmware/firmware.js';
import { ESP_SAMPLE, espDump, espLog, ZEPHYR_SAMPLE, zephyrDump, zephyrLog } from '../../../support/dumps.js';
import { scratchFolder } from '../../../support/folders.js';
import { connectWith } from '../../../support/m0.js';
import { seeded } from '../../../support/random.js';

const folder = scratchFolder();
const OURS = readFileSync(join(import.meta.dirname, 'stored/version-1.core'));
const ELF = join(import.meta.dirname, 'stored/version-1.elf');
const parse = (bytes) => parseDump('x', bytes, () => undefined);

/** Our dump with another state, and the checksum to go with it. */
function withState(change) {
  const file = readCoreFile('x', OURS);
  const [state, checksum] = file.notes.slice(-2);
  const changed = Buffer.from(JSON.stringify(change(JSON.parse(state.bytes.toString()))));
  const notes = [...file.notes.slice(0, -2), { ...state, bytes: changed }, { ...checksum, bytes: Buffer.alloc(4) }];
  const { bytes, notesEnd } = writeCoreFile({ ...file, notes });
  bytes.writeUint32LE(crcOf(bytes), notesEnd - 4);
  return bytes;
}

function mutated({ below, pick }, original) {
  let bytes = Buffer.from(original);
  for (let count = 1 + below(3); count > 0 && bytes.length > 4; count--) {
    // Headers are at the start.
    const at = below(below(2) ? bytes.length - 4 : Math.min(bytes.length - 4, 600));
    const kind = below(8);
    if (kind === 0) bytes = bytes.subarray(0, at);
    else if (kind === 1) bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + below(64))]);
    else if (kind < 5) bytes[at] = below(256);
    else bytes.writeUint32LE(pick([0, 1, 0xffff, 0x7fffffff, 0xffffffff]), at & ~3);
  }
  return bytes;
}

test('our dump is refused if it is cut anywhere, or if any byte is changed', () => {
  for (let at = 4; at < OURS.length; at += at < 400 ? 1 : 61) {
    expect(() => parse(OURS.subarray(0, at)), `cut at ${at}`).toThrow('is cut short or damaged');
    const changed = Buffer.from(OURS);
    changed[at] ^= 0x10;
    expect(() => parse(changed), `changed at ${at}`).toThrow(/is cut short or damaged|no core dump|object file/);
  }
});

test('a later version of our format is refused, and keys that are unknown are ignored', () => {
  expect(() => parse(withState(() => ({ version: 2 })))).toThrow(/has version 2 of the format.*; update pmemsh/);
  expect(parse(withState((state) => ({ ...state, later: [] }))).cores).toHaveLength(1);
});

const GDB = writeCoreFile({ ...readCoreFile('x', OURS), notes: readCoreFile('x', OURS).notes.slice(0, -2) }).bytes;
const ZEPHYR_RISCV = { ...ZEPHYR_SAMPLE, processor: 4, blockVersion: 1, registers: Array(18).fill(7) };
const espWith = (version) => (random) =>
  Buffer.concat(espDump({ ...ESP_SAMPLE, version, change: (parts) => [mutated(random, Buffer.concat(parts))] }));

test.each([
  ["GDB's", (random) => mutated(random, GDB)],
  ["ESP-IDF's ELF file, under a right checksum", espWith(0x102)],
  ["ESP-IDF's list of tasks, under a right checksum", espWith(0x003)],
  ["ESP-IDF's log", (random) => mutated(random, espLog(espDump(ESP_SAMPLE)))],
  ["Zephyr's for Cortex-M", (random) => mutated(random, Buffer.concat(zephyrDump(ZEPHYR_SAMPLE)))],
  ["Zephyr's for RISC-V", (random) => mutated(random, Buffer.concat(zephyrDump(ZEPHYR_RISCV)))],
  ["Zephyr's log", (random) => mutated(random, zephyrLog(zephyrDump(ZEPHYR_SAMPLE)))],
])('a mutated dump opens, or is refused with a message: %s', async (_, make) => {
  const [random, firmware] = [seeded(14), await Firmware.load(ELF)];
  const outcomes = new Set();
  for (let round = 0; round < 400; round++)
    try {
      parse(make(random)).useFirmware(firmware);
      outcomes.add('opened');
    } catch (error) {
      if (!isDeviceError(error, 'FILE', 'UNSUPPORTED')) throw error;
      expect(error.message).toMatch(/^[ -~]+; [ -~]+$/);
      outcomes.add('refused');
    }
  expect([...outcomes].sort()).toEqual(['opened', 'refused']);
});

test('whatever our state holds, commands give a result or a message', async () => {
  const random = seeded(14);
  const VALUES = [undefined, null, -1, 1e30, 1.5, '', '0x', '0xffffffffffffffffff', 'pc', [], [[]], {}, 0, 7, 5000];
  const change = (value, depth = 0) => {
    const keys = typeof value === 'object' ? Object.keys(value) : [];
    if (keys.length === 0 || (depth > 0 && random.below(5) === 0)) return random.pick(VALUES);
    const key = depth === 0 && random.below(2) ? 'cores' : random.pick(keys);
    return Object.assign(value, { [key]: change(value[key], depth + 1) });
  };
  let opened = 0;
  for (let round = 0; round < 80; round++) {
    const path = join(folder, 'state.core');
    writeFileSync(path, withState(change));
    const tcl = await connectWith({ elf: ELF }, `dump:${path}`).catch((error) => {
      if (!isDeviceError(error)) throw error;
    });
    if (!tcl) continue;
    opened++;
    for (const look of ['why', 'regs -all', 'bt', 'fault'])
      await tcl.run(`pmem 0 ${look}`).catch(({ errorCode, message }) => expect(errorCode, message).toMatch(/^PMEM /));
  }
  expect(opened).toBeGreaterThan(10);
});
