import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { boardOf } from '../../../src/device/mock/open.js';
import { scratchFolder } from '../../support/folders.js';
import { connectWith, SENSOR } from '../../support/m0.js';

const folder = scratchFolder();
const CODE = 0x20002000;
const SYSTICK = { control: 0xe000e010, reload: 0xe000e014, current: 0xe000e018 };
const Op = {
  nop: 0xbf00,
  wfi: 0xbf30,
  wfe: 0xbf20,
  sev: 0xbf40,
  bkpt: 0xbe00,
  stay: 0xe7fe,
  load: 0x6808,
  store: 0x6008,
};

/** The example's vectors, and these instructions at the pc. `load` and `store` move r0 from and to [r1]. */
async function running(...opcodes) {
  const tcl = await connectWith(SENSOR, 'mock:m0');
  await tcl.run(`pmem 0 wr ${CODE} ${opcodes.join(' ')} -size 2; pmem 0 pc ${CODE}`);
  return { ...tcl, board: boardOf(tcl.session.connections[0].spec) };
}

describe('a HardFault', () => {
  const STACKED_PC = 'expr [pmem 0 rd [expr {[pmem 0 reg sp] + 24}]]';

  test.each([
    ['CBZ', 0xb100, 0, 4],
    ['IT', 0xbf08, 0, 4],
    ['a load from nowhere', Op.load, 0x30000000, 10],
    ['a load just past RAM', Op.load, 0x20004000, 10],
    ['a store to flash', Op.store, 0x100, 10],
  ])('comes of %s, and stops the core at the handler', async (_, opcode, r1, signal) => {
    const { run } = await running(opcode);
    const handler = await run('pmem 0 sym HardFault_Handler');
    expect(await run(`pmem 0 reg r1 ${r1}; pmem 0 cmd run; pmem 0 wait`)).toBe(
      `reason fault pc ${handler} signal ${signal}`,
    );
    expect(Number(await run(STACKED_PC))).toBe(CODE);
    expect(await run('pmem 0 cmd run; pmem 0 stat')).toBe('RUNNING');
  });

  test('comes of running in a peripheral, and a breakpoint on the handler takes the stop', async () => {
    const { run } = await running(Op.nop);
    await run('pmem 0 pc 0x40000000; pmem 0 bkpt 2 HardFault_Handler+0; pmem 0 cmd run');
    expect(await run('dict get [pmem 0 wait] slot')).toBe('2');
    expect(Number(await run(STACKED_PC))).toBe(0x40000000);
  });

  test('in its own handler locks the core up until a reset', async () => {
    const { run } = await running(0xde00);
    await run(`pmem 0 cmd stp; pmem 0 pc ${CODE}`);
    for (let round = 0; round < 2; round++)
      expect(await run('pmem 0 cmd run; pmem 0 wait')).toBe('reason fault pc 0x20002000 signal 4');
    expect(await run('pmem 0 cmd reset; pmem 0 cmd until main; dict get [pmem 0 where] function')).toBe('main');
  });

  test('is all that empty flash gives', async () => {
    const { run } = await connectWith({}, 'mock:m0');
    expect(await run('pmem 0 cmd run; dict get [pmem 0 wait] reason')).toBe('fault');
  });
});

test('BKPT stops the core, and a resume goes past it', async () => {
  const { run } = await running(Op.nop, Op.bkpt, Op.bkpt + 1);
  expect(await run('lmap _ {1 2} {pmem 0 cmd run; dict get [pmem 0 wait] pc}')).toBe('0x20002002 0x20002004');
});

describe('time', () => {
  test('SysTick counts instructions, and only the firmware clears its flag', async () => {
    const { run } = await running(...Array(12).fill(Op.nop), Op.load, Op.load);
    await run(`pmem 0 wr ${SYSTICK.reload} 4; pmem 0 wr ${SYSTICK.control} 5; pmem 0 reg r1 ${SYSTICK.control}`);
    expect(await run(`lmap n {1 1 3 1 6} {pmem 0 cmd stp $n; expr [pmem 0 rd ${SYSTICK.current}]}`)).toBe('4 3 0 4 3');
    expect(await run(`pmem 0 rd ${SYSTICK.control}`)).toBe('0x00010005');
    expect(await run('lmap _ {1 2} {pmem 0 cmd stp; pmem 0 reg r0}')).toBe('0x10005 0x5');
  });

  test('a run is the same however often it is halted', async () => {
    const { run } = await running(0x3401, 0xe7fd);
    const setUp = `pmem 0 cmd reset; pmem 0 pc ${CODE}; pmem 0 wr ${SYSTICK.reload} 4999999; pmem 0 wr ${SYSTICK.control} 7`;
    await run(`pmem 0 bkpt 0 SysTick_Handler; ${setUp}; pmem 0 cmd run; pmem 0 wait -timeout 60000`);
    // Every other instruction adds one.
    expect(Number(await run('pmem 0 reg r4'))).toBe(2_500_000);
    const undisturbed = await run('pmem 0 regs');
    await run(`${setUp}; while {[dict get [pmem 0 why] reason] ne "breakpoint"} {pmem 0 cmd run; pmem 0 cmd halt}`);
    expect(await run('pmem 0 regs')).toBe(undisturbed);
  });

  test.each(['wfi', 'wfe'])(
    '%s with nothing to come costs the host nothing, and ends at an interrupt',
    async (wait) => {
      const { run, board } = await running(Op[wait], Op.bkpt);
      const slices = vi.spyOn(board.core, 'run');
      expect(await run('pmem 0 cmd run; after 50; pmem 0 stat')).toBe('RUNNING');
      expect(slices.mock.calls.length).toBeLessThan(5);
      expect(await run('mock 0 irq 6; pmem 0 stat')).toBe('RUNNING');
      await run('pmem 0 cmd halt; pmem 0 wr alarm_is_on 1 -size 1; pmem 0 wr 0xe000e100 0x40; pmem 0 cmd run');
      expect(await run('list [dict get [pmem 0 wait] pc] [pmem 0 rd alarm_is_on -size 1]')).toBe('0x20002002 0x00');
    },
  );

  test('WFE does not wait after SEV', async () => {
    const { run } = await running(Op.sev, Op.wfe, Op.bkpt);
    expect(await run('pmem 0 cmd run; dict get [pmem 0 wait] pc')).toBe('0x20002004');
  });

  test('a step takes no interrupt', async () => {
    const { run } = await running(Op.nop, Op.wfi, Op.nop, Op.stay);
    expect(await run('pmem 0 wr 0xe000e100 0x40; mock 0 irq 6; pmem 0 cmd stp 3; pmem 0 pc')).toBe('0x20002006');
    await run('pmem 0 cmd until Button_Handler');
  });
});

test('firmware can ask for a reset, which keeps RAM', async () => {
  const { run } = await running(Op.store, Op.stay);
  await run('pmem 0 reg r0 0x05fa0004; pmem 0 reg r1 0xe000ed0c; pmem 0 wr 0x40001000 5; pmem 0 cmd until main');
  expect(await run(`list [pmem 0 rd ${CODE} -size 2] [pmem 0 rd 0x40001000]`)).toBe('0x6008 0x00000000');
});

test('uart= makes a register of any chip the console', async () => {
  const { run } = await connectWith(SENSOR, 'mock:m0,uart=0x40013828');
  await run(`pmem 0 wr ${CODE} ${Op.load} 0x3001 ${Op.store} -size 2; pmem 0 pc ${CODE}; pmem 0 reg r1 0x40013828`);
  expect(await run('pmem 0 send a; pmem 0 cmd stp 3; pmem 0 output')).toBe('b');
});

test('with an SVD, registers start at their reset values, keep what is written, and go back at a reset', async () => {
  const register = (name, offset, size, value) =>
    `<register><name>${name}</name><addressOffset>${offset}</addressOffset><size>${size}</size><resetValue>${value}</resetValue></register>`;
  const svd = join(folder, 'chip.svd');
  const registers = register('LOW', 0, 8, 0x12) + register('HIGH', 2, 16, 0x3456);
  writeFileSync(
    svd,
    `<device><name>X</name><peripherals><peripheral><name>P</name><baseAddress>0xf8000000</baseAddress><registers>${registers}</registers></peripheral></peripherals></device>`,
  );
  for (const spec of ['mock:m0', 'mock:rp2040']) {
    const { run, failure } = await connectWith({ svd }, spec);
    expect(await run('pmem 0 rd 0xf8000000')).toBe('0x34560012');
    expect(await run('pmem 0 periph P.HIGH 7; pmem 0 rd 0xf8000000')).toBe('0x00070012');
    expect(await run('pmem 0 cmd reset; pmem 0 rd 0xf8000000')).toBe('0x34560012');
    expect((await failure('pmem 0 rd 0xf8000004')).kind).toBe('MEMORY');
  }
});

test.each([
  ['mock:m0', '0x410cc601 0x00000000 0xc0'],
  ['mock:m3,priobits=3', '0x412fc231 0x00000800 0xe0'],
  ['mock:m7', '0x411fc272 0x00001000 0xff'],
  ['mock:m33,mpu=16,priobits=4', '0x410fd214 0x00001000 0xf0'],
])('%s has its CPUID, MPU regions and bits of priority', async (spec, values) => {
  const { run } = await connectWith({}, spec);
  await run('pmem 0 wr 0xe000e400 0xff -size 1');
  expect(await run('list [pmem 0 rd 0xe000ed00] [pmem 0 rd 0xe000ed90] [pmem 0 rd 0xe000e400 -size 1]')).toBe(values);
});

test('the cycle counter counts instructions once it is enabled', async () => {
  const { run } = await connectWith(SENSOR, 'mock:m4');
  const count = (steps) => run(`pmem 0 cmd stp ${steps}; expr [pmem 0 rd 0xe0001004]`);
  await run('pmem 0 wr 0xe0001000 1');
  expect(await count(3)).toBe('0');
  await run('pmem 0 wr 0xe000edfc 0x1000000; pmem 0 wr 0xe0001004 0xfffffffe');
  expect(await count(7)).toBe('5');
});

test('a word of the bit-band alias is one bit, on the cores that have it', async () => {
  const { run, failure } = await connectWith(SENSOR, 'mock:m3', 'mock:m7');
  await run('pmem 0 wr 0x20000100 1; pmem 0 wr [expr {0x22000000 + 0x100 * 32 + 9 * 4}] 1');
  expect(await run('list [pmem 0 rd 0x20000100] [pmem 0 rd 0x22002000 2]')).toBe('0x00000201 {0x00000001 0x00000000}');
  expect((await failure('pmem 1 rd 0x22002000')).kind).toBe('MEMORY');
});

test('a write to code that has been translated takes effect', async () => {
  // adds r0, #1; subs r1, #1; bne back; bkpt
  const { run } = await running(0x3001, 0x3901, 0xd1fc, Op.bkpt);
  const count = `pmem 0 pc ${CODE}; pmem 0 reg r0 0; pmem 0 reg r1 100000; pmem 0 cmd run; pmem 0 wait; expr [pmem 0 reg r0]`;
  expect(await run(count)).toBe('100000');
  expect(await run(`pmem 0 wr ${CODE} 0x3003 -size 2; ${count}`)).toBe('300000');
  expect(await run(`pmem 0 bkpt 0 ${CODE + 2}; ${count}`)).toBe('3');
});

test('a loop that only waits is skipped, to the cycle', async () => {
  const { run, board } = await running(Op.nop, Op.nop, 0xe7fc);
  const slices = vi.spyOn(board.core, 'run');
  await run(`pmem 0 wr ${SYSTICK.reload} 0xffffff; pmem 0 wr ${SYSTICK.control} 7; pmem 0 cmd until SysTick_Handler+0`);
  expect(slices.mock.calls.length).toBeLessThan(3);
  expect(Number(await run('pmem 0 rd [expr {[pmem 0 reg sp] + 24}]'))).toBe(CODE + 2 * (2 ** 24 % 3));
});

test('a board records what was executed', async () => {
  const { run, board } = await running(Op.nop, 0xe000, Op.nop, Op.load, Op.bkpt);
  const executed = board.recordExecution();
  await run('pmem 0 cmd run; pmem 0 wait');
  expect([...executed].map((address) => address - CODE)).toEqual([0, 2, 6, 8]);
});

test.each([
  ['mock:m55', /the mocks are mock, mock:m0, .*mock:rp2040/],
  ['mock,flash=0+1K', /mock has no option "flash"/],
  ['mock:m0,ram=0x20000000', /ADDR\+SIZE/],
  ['mock:m0,ram=0x20000002+1K', /multiples of 1K/],
  ['mock:m0,ram=0xe0000000+1K', /below 0xe0000000/],
  ['mock:m0,ram=0x1000+4K', /overlap/],
  ['mock:m0,ram=0x20000000+1024M', /at most 256 MiB/],
])('%s is refused', async (spec, message) => {
  await expect(connectWith({}, spec)).rejects.toThrow(message);
});
