import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parseSpec } from '../../src/device/session/spec.js';
import { connectedTo } from '../support/debugger.js';
import { deviceContract } from '../support/device-contract.js';
import { build, counterFacts, symbolsOf } from '../support/firmware.js';
import { ROOT, scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { serveIsolated } from '../support/simulators.js';

const folder = scratchFolder();
const ISOLATION = ['socat', '/usr/sbin/ip'] as const;

function smallFacts(symbols, registerBits) {
  return { ...counterFacts(symbols), counterSize: 1, ramSize: 1024, registerBits };
}

function buildForAvr() {
  const flags = ['-mmcu=atmega328p', '-gdwarf-4', '-nostartfiles', '-nostdlib', '-Wl,--defsym=__do_clear_bss=0'];
  return build(folder, 'avr-', 'counter-small.c', flags);
}

function buildForMsp430() {
  const [object, elf] = ['msp430.o', 'msp430.elf'].map((name) => join(folder, name));
  const source = join(ROOT, 'test/firmware/counter-small.c');
  execFileSync('clang', ['--target=msp430', '-ffreestanding', '-O1', '-g', '-c', source, '-o', object]);
  execFileSync('ld.lld', ['-N', '-Ttext=0xc000', '-Tbss=0x200', '--section-start=.reset=0xfffe', object, '-o', elf]);
  return { elf, symbols: symbolsOf('llvm-nm', elf) };
}

function simavr(elf) {
  return serveIsolated(1234, ['simavr', '-g', '-m', 'atmega328p', '-f', '16000000', elf]);
}

function mspdebug(...commands) {
  return serveIsolated(2000, ['mspdebug', '-n', 'sim', ...commands, 'gdb']);
}

async function debugging({ spec, stop = () => {} }, elf) {
  onTestFinished(stop);
  const tcl = await connectedTo();
  await tcl.session.connect({ ...parseSpec(spec), elf });
  return tcl;
}

/** Spoils the code, loads it again, and looks at it by its names. */
async function expectMainJob({ run, warnings }, { elf, symbols }) {
  await run(`pmem 0 fill mix 4 0xff; pmem 0 load {${elf}}; pmem 0 verify {${elf}}`);
  expect(
    await run(
      'pmem 0 cmd until report; pmem 0 cmd until report; pmem 0 cmd until mix; list [pmem 0 print ticks] [pmem 0 print mixed]',
    ),
  ).toBe(`3 ${(5381 * 2 + 1) * 2 + 2}`);
  expect(await run('pmem 0 assign ticks 40; pmem 0 cmd until mix; pmem 0 print ticks')).toBe('41');
  // An AVR's pointers lack the 0x800000 of its data addresses.
  await run(`pmem 0 put scratch hi\\0; pmem 0 wr text ${Number(symbols.scratch) & 0xffff} -size 2`);
  expect(await run('pmem 0 print text')).toBe('hi');
  expect(warnings).toEqual([]);
}

describeWith(['qemu-system-avr', 'avr-gcc'], "the device contract, on QEMU's AVR", () => {
  deviceContract(() => {
    const { elf, symbols } = buildForAvr();
    return { spec: 'qemu:uno,timeout=10000', elf, facts: smallFacts(symbols, 8) };
  });

  test('a program is loaded and debugged, with no arch=', async () => {
    const built = buildForAvr();
    await expectMainJob(await debugging({ spec: 'qemu:uno,timeout=10000' }, built.elf), built);
  });
});

describeWith(['simavr', 'avr-gcc', ...ISOLATION], 'the device contract, on simavr', () => {
  deviceContract(async () => {
    const { elf, symbols } = buildForAvr();
    return { ...(await simavr(elf)), elf, facts: { ...smallFacts(symbols, 8), unmapped: '0x900000' } };
  }, ['monitor']);

  test('a program is loaded and debugged, with no arch=', async () => {
    const built = buildForAvr();
    await expectMainJob(await debugging(await simavr(built.elf), built.elf), built);
  });
});

describeWith(
  ['mspdebug', 'clang', 'ld.lld', 'llvm-addr2line', ...ISOLATION],
  'the device contract, on mspdebug',
  () => {
    deviceContract(async () => {
      const { elf, symbols } = buildForMsp430();
      return { ...(await mspdebug(`prog ${elf}`)), elf, facts: smallFacts(symbols, 16) };
    });

    test('a program is loaded and debugged, with no arch=', async () => {
      const built = buildForMsp430();
      await expectMainJob(await debugging(await mspdebug(), built.elf), built);
    });
  },
);
