// Firmware's speed on the Arm mocks, with history on, beside QEMU: from "cmd run" to a breakpoint, translation included.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inScratchFolder, medians, PMEMSH, peakMemory, timeProcess } from '../measure.js';

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
/** The functions of mock-work.c, with as many rounds as take the mock a second or two. */
const ROUNDS = {
  checksum: 20_000,
  sorting: 10_000,
  text: 150_000,
  filter: 10_000,
  maths: 60_000,
  interpreter: 20_000,
  recursion: 15_000,
  copying: 30_000,
  interrupts: 300_000,
};
const CORES = { m0: '-mcpu=cortex-m0plus', m4: '-mcpu=cortex-m4 -mfloat-abi=hard' };
const UNHIT = ['bkpt add reset+0', 'bkpt add abort+0', 'bkpt add atoi+0', 'watch add never_written'];

async function build(folder, core) {
  const elf = join(folder, `${core}.elf`);
  const flags = `${CORES[core]} -mthumb -O2 -nostartfiles --specs=nosys.specs -Wl,-u,abort,-u,atoi`.split(' ');
  const layout = '-Wl,--defsym=CODE=0,--defsym=RAM=0x20000000,--section-start=.apart=0x30000';
  const files = ['-T', pathOf('../../test/firmware/m0/lockstep.ld'), pathOf('../mock-work.c'), '-lm', '-o', elf];
  await timeProcess(['arm-none-eabi-gcc', ...flags, layout, ...files]);
  return elf;
}

function command(spec, elf, work, rounds, commands) {
  const setUp = [`wr work [expr {[pmem 0 sym ${work}] | 1}]`, `wr rounds ${rounds}`, 'cmd stp'];
  return [
    ...PMEMSH,
    '-t',
    spec,
    '--elf',
    elf,
    '-c',
    [...setUp.map((line) => `pmem 0 ${line}`), ...commands].join('\n'),
  ];
}

async function speed(core, elf, work, traps = []) {
  const results = new Set();
  const script = [
    'pmem 0 bkpt add done+0',
    'list [lindex [time {pmem 0 cmd run; pmem 0 wait -timeout 250000}] 0] [pmem 0 reg r0]',
  ];
  const time = (spec, first) => async () => {
    const { stdout } = await timeProcess(command(spec, elf, work, ROUNDS[work], [...first, ...script]));
    const [microseconds, result] = stdout.trim().split(' ').map(Number);
    if (results.add(result).size > 1) throw new Error(`the runs of ${work} did not all end alike`);
    return microseconds / 1000;
  };
  const unhit = traps.map((trap) => `pmem 0 ${trap}`);
  const { mock, QEMU } = await medians({ mock: time(`mock:${core}`, unhit), QEMU: time('qemu:mps2-an386', []) }, 3);
  const name = `mock:${core}, ${work}${traps.length > 0 ? ', 3 more breakpoints and a watchpoint' : ''}`;
  return { name, value: mock, unit: 'ms', peers: { QEMU }, ratio: QEMU / mock, atLeast: 0.1 };
}

async function memory(elf) {
  const { peakMb } = await peakMemory(
    command('mock:m4', elf, 'copying', 0xffffffff, ['pmem 0 cmd run', 'after 60000']),
  );
  return { name: 'mock:m4, peak memory in a minute of copying', value: peakMb, unit: 'MB', atMost: 300 };
}

export default function mock() {
  return inScratchFolder(async (folder) => {
    const [m0, m4] = [await build(folder, 'm0'), await build(folder, 'm4')];
    const rows = [];
    for (const work of Object.keys(ROUNDS)) rows.push(await speed('m4', m4, work));
    return [...rows, await speed('m4', m4, 'sorting', UNHIT), await speed('m0', m0, 'sorting'), await memory(m4)];
  });
}
