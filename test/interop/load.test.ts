import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { DeviceError } from '../../src/device/common/errors.js';
import { parseImage } from '../../src/device/firmware/image/read-image.js';
import { parseSpec } from '../../src/device/session/spec.js';
import { testDebugger } from '../support/debugger.js';
import { buildImage } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';

const folder = scratchFolder();

const readImage = (path) => parseImage(path, readFileSync(path));
const build = (code, seed) => buildImage(folder, code, seed);

function convert(elf, format, ...flags) {
  const path = join(folder, `${basename(elf)}.${format}`);
  execFileSync('arm-none-eabi-objcopy', ['-O', format, ...flags, elf, path]);
  return path;
}

async function connect(spec, elf) {
  const tcl = testDebugger();
  onTestFinished(tcl.close);
  await tcl.session.connect({ ...parseSpec(`${spec},timeout=10000`), elf });
  return tcl;
}

describeWith(['arm-none-eabi-gcc'], 'images, beside objcopy', () => {
  test.each(['0', '0x1ff00', '0x8004000', '0xc000ff00'])(
    'an ELF file linked at %s is what it converts to',
    async (code) => {
      const elf = build(code, 70_001);
      const { pieces, entry } = readImage(elf);
      const digest = (all) => all.map(({ address, bytes }) => `${address} ${bytes.toString('hex')}`);
      for (const [format, ...flags] of [['ihex'], ['srec'], ['srec', '--srec-forceS3', '--srec-len=250']]) {
        const converted = readImage(convert(elf, format, ...flags));
        expect([digest(converted.pieces), converted.entry]).toEqual([digest(pieces), entry]);
      }
      const raw = readFileSync(convert(elf, 'binary'));
      const flat = Buffer.alloc(raw.length);
      for (const { address, bytes } of pieces) flat.set(bytes, Number(address - BigInt(code)));
      expect([pieces.length, flat.equals(raw)]).toEqual([2, true]);
    },
  );

  test('an ELF file names the segment that is cut short or overlaps', async () => {
    const elf = build('0', 9);
    const bytes = readFileSync(elf);
    const second = bytes.readUint32LE(28) + 32;
    const cut = bytes.subarray(0, bytes.readUint32LE(second + 4) + 2);
    expect(() => parseImage('x', cut)).toThrow(/segment 1 ends at/);
    bytes.writeUint32LE(4, second + 12);
    expect(() => parseImage('x', bytes)).toThrow('segment 0 (.vectors) and segment 1 (.data) overlap at 0x4');
  });

  test('damage to the headers of an ELF file gives an image or an error of ours', () => {
    const clean = readFileSync(build('0', 9));
    const place = fc.oneof(
      fc.integer({ min: 4, max: 150 }),
      fc.integer({ min: clean.readUint32LE(32), max: clean.length }),
    );
    const check = (changes) => {
      const bytes = Buffer.from(clean);
      for (const [at, byte] of changes) bytes[at] = byte;
      try {
        parseImage('x', bytes);
      } catch (error) {
        if (!(error instanceof DeviceError)) throw error;
      }
    };
    fc.assert(fc.property(fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 6 }), check), { seed: 4, numRuns: 3000 });
  });
});

describeWith(['arm-none-eabi-gcc'], 'bytes of a segment that no section names', () => {
  /** Linked to follow a bootloader, with room for settings after the vectors. Sections 1 to 3 are in one segment. */
  function linked(name, edit) {
    const [source, script, elf] = ['s', 'ld', 'elf'].map((extension) => join(folder, `${name}.${extension}`));
    const code = ['.section .vectors,"ax"', '.word 0x20004000, 0x809', '.hword 0xe7fe, 0xe7fe'];
    const data = ['.section .blob,"ax"', '.word 0, 0x11223344', '.section .tail,"ax"', '.word 0x55667788'];
    writeFileSync(source, [...code, ...data, ''].join('\n'));
    writeFileSync(
      script,
      `PHDRS { all PT_LOAD FILEHDR PHDRS; }
      SECTIONS { .vectors 0x800 : { *(.vectors) } :all .blob 0xc00 : { *(.blob) } .tail : { *(.tail) } }`,
    );
    execFileSync('arm-none-eabi-gcc', ['-mcpu=cortex-m0', '-nostdlib', '-T', script, source, '-o', elf]);
    const bytes = readFileSync(elf);
    expect(bytes.readUint32LE(bytes.readUint32LE(28) + 4), 'the segment begins with the headers').toBe(0);
    edit(bytes, (index) =>
      bytes.fill(0, bytes.readUint32LE(32) + 40 * index, bytes.readUint32LE(32) + 40 * index + 40),
    );
    writeFileSync(elf, bytes);
    return elf;
  }

  test.each([
    ['all named', () => {}, '800-80c c00-c0c'],
    ['the first unnamed', (_, unname) => unname(1), '800-c0c'],
    ['one between unnamed', (_, unname) => unname(2), '800-c0c'],
    ['the last unnamed', (_, unname) => unname(3), '800-80c c00-c0c'],
    ['no section headers', (bytes) => bytes.writeUint32LE(0, 32), '800-c0c'],
    ["LLVM's padding", (bytes) => bytes.fill(0xd4, 0x100, 0x800).fill(0xd4, 0x80c, 0xc00), '800-80c c00-c0c'],
  ])('%s: loaded and booted, and the bootloader is kept', async (name, edit, ranges) => {
    const elf = linked(name.replace(/\W/g, ''), edit);
    const range = ({ address, bytes }) => `${address.toString(16)}-${(Number(address) + bytes.length).toString(16)}`;
    expect(readImage(elf).pieces.map(range).join(' ')).toBe(ranges);

    const [loaded, booted] = [await connect('mock:m0'), await connect('mock:m0', elf)];
    const bootloader = join(folder, 'bootloader');
    writeFileSync(bootloader, Buffer.alloc(0x800, 0xb0));
    await loaded.run(`pmem 0 load ${bootloader} -at 0; pmem 0 load ${elf}; pmem 0 verify ${bootloader} -at 0`);
    for (const { run } of [loaded, booted])
      expect(await run(`pmem 0 verify ${elf}; pmem 0 rd 0xc00 3`)).toBe('0x00000000 0x11223344 0x55667788');
  });
});

describeWith(['qemu-system-arm', 'arm-none-eabi-gcc'], 'load, on QEMU', () => {
  const RUN_TO_DONE = 'pmem 0 cmd until done; pmem 0 reg r0';

  test.each(['ihex', 'srec', 'binary'])('%s runs on a core that had no program', async (format) => {
    const { run } = await connect('qemu:mps2-an385');
    const elf = build('0', 5001);
    await run(`pmem 0 elf ${elf}; pmem 0 load ${convert(elf, format)} ${format === 'binary' ? '-at 0' : ''}`);
    expect(await run('list [pmem 0 stat] [pmem 0 reg sp] [dict get [pmem 0 where] function]')).toBe(
      'IDLE 0x20002000 reset',
    );
    expect(await run(`pmem 0 verify ${elf}; ${RUN_TO_DONE}`)).toBe('0x1389');
  });

  test('another build replaces the one that was booted, also after a reset, and breakpoints follow it', async () => {
    const { run, warnings } = await connect('qemu:mps2-an385', build('0', 17));
    await run('pmem 0 bkpt 0 done; pmem 0 bkpt 1 odd; pmem 0 cmd run; pmem 0 wait');
    const before = await run('pmem 0 pc');
    await run(`pmem 0 load ${build('0', 18)}`);
    expect(warnings).toEqual([expect.stringMatching(/^breakpoint 1 is removed: .*"odd"/)]);
    for (const first of ['', 'pmem 0 cmd reset'])
      expect(await run(`${first}\npmem 0 cmd run; list [dict get [pmem 0 wait] slot] [pmem 0 reg r0]`)).toBe('0 0x12');
    expect(await run('pmem 0 pc')).not.toBe(before);
    expect(await run('dict get [lindex [pmem 0 bkpt] 0] hits')).toBe('3');
  });

  test('after a reset, a small load has replaced only its own bytes of an earlier one', async () => {
    const { run } = await connect('qemu:mps2-an385', build('0', 17));
    const [whole, patch] = [join(folder, 'whole'), join(folder, 'patch')];
    writeFileSync(whole, Buffer.alloc(12, 0x11));
    writeFileSync(patch, Buffer.alloc(4, 0x22));
    await run(`pmem 0 load ${whole} -at 0x10; pmem 0 load ${patch} -at 0x14; pmem 0 cmd reset`);
    expect(await run('pmem 0 rd 0x10 3')).toBe('0x11111111 0x22222222 0x11111111');
  });

  test('a program for RAM starts from its own vector table', async () => {
    const { run } = await connect('qemu:mps2-an385', build('0', 17));
    await run(`pmem 0 load ${build('0x20010000', 19)}`);
    expect(await run(`list [dict get [pmem 0 where] function] [${RUN_TO_DONE}]`)).toBe('reset 0x13');
  });

  test('a write that QEMU accepts and drops is found out', async () => {
    const { failure } = await connect('qemu:mps2-an385');
    expect((await failure(`pmem 0 load ${build('0x30000000', 9)}`)).kind).toBe('MEMORY');
  });

  test('a file for another processor is refused', async () => {
    const { failure } = await connect('qemu:sifive_e');
    expect(await failure(`pmem 0 load ${build('0x80000000', 9)}`)).toEqual({
      kind: 'FILE',
      message: expect.stringMatching(/is for Arm, and the core is RISC-V; check the file, or give -force/),
    });
  });
});

describeWith(['arm-none-eabi-gcc'], 'load, on mock:m0', () => {
  test.each(['0', '0x8000000', '0x4000', '0x20010000'])('a program linked at %s starts', async (code) => {
    const { run } = await connect('mock:m0');
    await run(`pmem 0 load ${build(code, 21)}`);
    expect(await run('list [pmem 0 stat] [dict get [pmem 0 where] function]')).toBe('IDLE reset');
    expect(await run('pmem 0 cmd until done; pmem 0 reg r0')).toBe('0x15');
  });
});
