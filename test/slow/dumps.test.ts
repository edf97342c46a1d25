import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { boot, buildBare } from '../support/bare.js';
import { espDump, espLog, RISCV_ORDER, wordsOf, zephyrDump, zephyrLog } from '../support/dumps.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { qemuOnTcp } from '../support/qemu.js';
import { buildRtos, functionsOf, tasksOf } from '../support/rtos.js';
import { folderOf, runTests } from '../support/test-runs.js';

const PROGRAMS = [
  'qemu-system-arm',
  'arm-none-eabi-gcc',
  'qemu-system-riscv32',
  'riscv64-unknown-elf-gcc',
  'gdb-multiarch',
];
const ARM = 'main.c kernel.c port.c startup.c';
const RISCV = 'main.c kernel.c rtos/riscv.c';
const AT_2G = '-misa-spec=2.2 -mno-relax -DFIRST=2 -Wl,--defsym=CODE=0x80000000,--defsym=RAM=0x80010000';
const BOARDS = {
  m3: { machine: 'mps2-an385', sources: ARM, flags: '-mcpu=cortex-m3', qemu: 'qemu-system-arm' },
  rv32: {
    machine: 'virt',
    sources: RISCV,
    flags: `-march=rv32imac -mabi=ilp32 ${AT_2G}`,
    qemu: 'qemu-system-riscv32',
  },
};
const LOOKS = [
  'bt',
  'tasks',
  'fault',
  'why',
  'regs',
  'locals -frame 2',
  'dis heartbeat',
  'bt -task logger',
  'print beats',
];

function gdb(files, ...commands) {
  const args = [
    '-batch',
    '-nx',
    ...files,
    '-ex',
    'set backtrace past-main on',
    '-ex',
    'echo =start\\n',
    ...commands.flatMap((each) => ['-ex', each]),
  ];
  return execFileSync('gdb-multiarch', args, { encoding: 'utf8', stdio: 'pipe' }).split('=start\n')[1];
}

/** For each thread, `function file:line` of its frames, as far as they have names. */
function gdbStacks(elf, core) {
  const threads = gdb([elf, core], 'thread apply all -ascending bt')
    .split(/^Thread .*/m)
    .slice(1);
  return threads.map((thread) =>
    [...thread.matchAll(/^#\d+ +(?:\w+ in )?(\w+) \(.* at .*?([\w.]+:\d+)$/gm)].map(
      ([, name, place]) => `${name} ${place}`,
    ),
  );
}

async function stackOf({ run }, options = '') {
  const frame = 'dict with frame {string cat $function " " [file tail $file] : $line}';
  return (await run(`join [lmap frame [pmem 0 bt ${options}] {${frame}}] \\n`)).split('\n');
}

describeWith(PROGRAMS, 'dumps', () => {
  const folder = scratchFolder();
  const built = new Map();
  const elfFor = (board) => {
    const { sources, flags } = BOARDS[board];
    const compiler = board === 'm3' ? undefined : 'riscv64-unknown-elf-gcc';
    if (!built.has(board)) built.set(board, buildRtos(join(folder, `${board}.elf`), sources, flags, compiler).elf);
    return built.get(board);
  };

  test.each(['m3', 'rv32'])(
    'a failed case on QEMU leaves one that gives what was seen live, also in GDB: %s',
    async (board) => {
      const elf = elfFor(board);
      const cwd = folderOf(folder, {
        'crash.test': `
        tcltest::test overnight {} -body {
          pmem 0 cmd until heartbeat
          pmem 0 fault -catch
          # Gives its store a wild address.
          while {![regexp {^(str|c.sw|sw)} [dict get [lindex [pmem 0 dis] 0] text]]} {pmem 0 cmd stp}
          foreach name {${board === 'm3' ? 'r2 r3' : 'a4 a5'}} {pmem 0 reg $name 0xf0000000}
          pmem 0 cmd run
          pmem 0 wait
          set live [open live.txt w]
          foreach look {${LOOKS.map((each) => `{${each}}`).join(' ')}} {puts $live [pmem 0 {*}$look]}
          close $live
          pmem 0 print beats
        } -result 1`,
      });
      const { status, cases } = await runTests(cwd, [
        '-t',
        `qemu:${BOARDS[board].machine},timeout=10000`,
        '--elf',
        elf,
        '--dumps',
        'dumps',
        '.',
      ]);
      const [, path] = /\[\[ATTACHMENT\|(.*)]]/.exec(cases[0].text) ?? [];
      expect([status, path], cases[0].text).toEqual([1, join('dumps', 'crash-overnight.core')]);

      const saved = await boot(`dump:${join(cwd, path)}`, { elf });
      const seen = [];
      for (const look of LOOKS) seen.push(`${await saved.run(`pmem 0 ${look}`)}\n`);
      expect(seen.join('')).toBe(readFileSync(join(cwd, 'live.txt'), 'utf8'));
      expect(await saved.run('dict get [pmem 0 fault] addr')).toMatch(/^0x[ef][\da-f]{7}$/);
      expect(saved.warnings).toEqual([]);

      // GDB has the code that crashed, then the handler, and then the other tasks.
      const [crashed, handler, ...others] = gdbStacks(elf, join(cwd, path));
      const ours = await stackOf(saved);
      expect(ours[1]).toMatch(/^heartbeat /);
      expect(crashed).toEqual(ours.slice(1));
      if (board === 'm3') expect(handler[0]).toBe(ours[0]);
      const waiting = (await tasksOf(saved)).filter(({ state }) => state !== 'running');
      expect(others.length).toBe(waiting.length);
      for (const [at, { id }] of waiting.entries()) expect(others[at]).toEqual(await stackOf(saved, `-task ${id}`));
    },
  );

  test.each([
    ['m4f', 'qemu:mps2-an386', 'd3'],
    ['rv64', 'qemu:virt', 'ft3'],
  ])('GDB reads the general and the floating-point registers: %s', async (board, spec, float) => {
    const { elf } = buildBare(folder, board, 'rtt.c');
    const { run } = await boot(spec, { elf });
    const core = join(folder, `${board}.core`);
    await run(`pmem 0 cmd until main; pmem 0 reg ${float} 0x4004000000000000; pmem 0 coredump {${core}}`);
    const lines = gdb([elf, core], 'p/x $sp', `p $${float}`, 'bt 1').split('\n');
    expect(lines.slice(0, 3)).toEqual([
      `$1 = ${await run('pmem 0 reg sp')}`,
      expect.stringContaining('2.5'),
      expect.stringContaining('main'),
    ]);
  });

  test('has both stack pointers and the main stack, although QEMU shows neither them nor its RAM', async () => {
    const [elf, core] = [elfFor('m3'), join(folder, 'stacks.core')];
    const live = await boot('qemu:mps2-an385', { elf });
    await live.run(`pmem 0 cmd until heartbeat; pmem 0 wr 0x20003000 0x1234; pmem 0 coredump {${core}}`);
    const { run } = await boot(`dump:${core}`, { elf });
    expect(await run('pmem 0 reg psp')).toBe(await live.run('pmem 0 reg sp'));
    expect(await run('pmem 0 reg msp')).toMatch(/^0x20003f/);
    expect(await run('lindex [dict get [pmem 0 info] memory] 0')).toBe('type ram start 0x20000000 length 16384');
    expect(await run('pmem 0 rd 0x20003000')).toBe('0x00001234');
  });

  test.each(['m3', 'rv32'])("GDB's gcore opens, and shows whether it is of this firmware: %s", async (board) => {
    const [elf, core] = [elfFor(board), join(folder, `${board}.gcore`)];
    const { machine, qemu } = BOARDS[board];
    const { port } = await qemuOnTcp(qemu, [
      '-M',
      machine,
      '-kernel',
      elf,
      ...(board === 'm3' ? [] : ['-bios', 'none']),
    ]);
    gdb(
      [elf],
      'set remotetimeout 60',
      `target remote 127.0.0.1:${port}`,
      'break heartbeat',
      'continue',
      `gcore ${core}`,
      'disconnect',
    );
    const saved = await boot(`dump:${core}`, { elf });
    expect(await functionsOf(saved)).toEqual(['heartbeat', 'watchdog']);
    expect(await functionsOf(saved, '-task logger')).toContain('store');
    expect(await saved.run('dict get [pmem 0 fault] cause')).toBe('none');
    if (board !== 'm3') return;
    const other = buildRtos(join(folder, 'other.elf'), ARM, '-mcpu=cortex-m3 -O1');
    await expect(boot(`dump:${core}`, other)).rejects.toThrow(/of other firmware .* bytes of the code at 0x0 differ/);
  });

  /** The RISC-V firmware at a heartbeat, and what a panic handler would have of it. */
  async function riscvState() {
    const elf = elfFor('rv32');
    const live = await boot('qemu:virt', { elf });
    await live.run('pmem 0 cmd until heartbeat');
    const { memory, registers } = live.session.core('0');
    const values = {};
    for (const name of RISCV_ORDER) values[name] = Number(await registers.read(registers.named(name)));
    return {
      elf,
      live,
      values,
      read: async (address, length) => [address, await memory.read(BigInt(address), length)],
    };
  }

  test.each([0x102, 0x003])(
    "ESP-IDF's version %i gives the tasks, although it lacks the kernel's lists",
    async (version) => {
      const { elf, live, values, read } = await riscvState();
      const all = (await tasksOf(live)).sort((one, other) => (other.state === 'running') - (one.state === 'running'));
      const tcbBytes = Number(await live.run('pmem 0 print sizeof(*pxCurrentTCB)'));
      const tasks = [];
      for (const { id, state, stack_size: size } of all) {
        const field = async (name) =>
          Number(await live.run(`pmem 0 print {(unsigned)((typeof(pxCurrentTCB))${id})->${name}}`));
        const top = state === 'running' ? values.sp : await field('pxTopOfStack');
        const stack = await read(top, (await field('pxStack')) + Number(size) - top);
        const frame = wordsOf([...RISCV_ORDER.map((name) => values[name]), 0x1880, 0, 5, 0x44]);
        tasks.push({
          tcb: await read(Number(id), tcbBytes),
          stack: state === 'running' ? [top - frame.length, Buffer.concat([frame, stack[1]])] : stack,
        });
      }
      const log = join(folder, `esp-${version}.log`);
      writeFileSync(log, espLog(espDump({ version, tasks, registers: values, elf: readFileSync(elf) })));
      const saved = await boot(`dump:${log}`, { elf });
      const summary = async (tcl) => (await tasksOf(tcl)).map(({ name, state, priority }) => [name, state, priority]);
      expect(await summary(saved)).toEqual(await summary(live));
      for (const look of ['bt', 'bt -task logger', 'task updater; pmem 0 locals -frame 1'])
        expect(await saved.run(`pmem 0 ${look}`), look).toBe(await live.run(`pmem 0 ${look}`));
      expect(await saved.run('pmem 0 fault')).toMatch(/^cause {access fault on a read} .* addr 0x44 /);
      expect((await saved.failure('pmem 0 print beats')).kind).toBe('MEMORY');
      expect(saved.warnings).toEqual([]);
      if (version === 0x102)
        await expect(boot(`dump:${log}`, { elf: elfFor('m3') })).rejects.toThrow(/other firmware .* SHA-256/);
    },
  );

  test("Zephyr's for RISC-V has no stack pointer, which is found from the frame on the stack", async () => {
    const { elf, live, values, read } = await riscvState();
    const offsets = {
      ra_OFFSET: 0,
      t0_OFFSET: 4,
      a0_OFFSET: 8,
      a1_OFFSET: 12,
      mepc_OFFSET: 16,
      s0_OFFSET: 20,
      SIZEOF: 32,
    };
    const symbols = Object.entries(offsets).map(([name, value]) => `--add-symbol=__struct_arch_esf_${name}=${value}`);
    execFileSync('riscv64-unknown-elf-objcopy', [...symbols, '--add-symbol=z_coredump_start=0', elf, `${elf}.zephyr`]);
    const frame = wordsOf([values.ra, values.t0, values.a0, values.a1, values.pc, values.fp, 0, 0]);
    const stack = [values.sp - frame.length, Buffer.concat([frame, (await read(values.sp, 128))[1]])];
    const registers = 'ra tp t0 t1 t2 a0 a1 a2 a3 a4 a5 a6 a7 t3 t4 t5 t6 pc'.split(' ').map((name) => values[name]);
    const log = join(folder, 'zephyr.log');
    writeFileSync(log, zephyrLog(zephyrDump({ processor: 4, reason: 0, blockVersion: 1, registers, memory: [stack] })));
    const saved = await boot(`dump:${log}`, { elf: `${elf}.zephyr` });
    expect(await saved.run('list [pmem 0 reg sp] [pmem 0 reg fp]')).toBe(
      await live.run('list [pmem 0 reg sp] [pmem 0 reg fp]'),
    );
    expect((await functionsOf(saved)).slice(0, 2)).toEqual(['heartbeat', 'watchdog']);
  });
});
