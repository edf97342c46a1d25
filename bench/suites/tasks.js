// `tasks` on QEMU through a line of 115200 baud with 1 ms of delay each way, beside the time that the line takes to
// carry just the bytes that the answer depends on, as the hex of a stub's replies.
import { equal } from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inScratchFolder, median, PMEMSH, timeProcess } from '../measure.js';
import { pacedLine } from '../paced-line.js';
import { withQemu } from '../servers.js';

const TASKS = 20;
const ROUNDS = 3;
const MS_PER_CHARACTER = (10 * 1000) / 115200;
const MS_PER_PACKET = 2;
const START = 'pmem 0 cmd until heartbeat';

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The first `tasks` of a process, which also loads its code and reads the DWARF. Then what it needed, by its results. */
const SCRIPT = `
  ${START}
  set microseconds [lindex [time {set tasks [pmem 0 tasks]}] 0]
  set bytes [pmem 0 print {sizeof pxReadyTasksLists + 2 * sizeof(List) + 4 * 4 + sizeof *radio.locks[1] + sizeof radio.locks}]
  foreach task $tasks {
    # Its TCB, the size in its heap block, and its stack up to the first word that is not fill.
    incr bytes [pmem 0 print {sizeof(Task) + 4 + 4}]
    if {[dict exists $task stack_free]} {incr bytes [dict get $task stack_free]}
  }
  list [llength $tasks] $microseconds $bytes`;

function build(folder, flags) {
  const elf = join(folder, 'crowd.elf');
  const example = ['kernel.c', 'port.c', 'startup.c'].map((name) => inProject(`examples/tasks/${name}`));
  const options = `-mcpu=cortex-m0 -O0 -g -ffreestanding -nostdlib -DWITHOUT_STACK_END -DMAX_TASKS=${TASKS} -DWORKERS=${TASKS - 2}`;
  const paths = ['-I', inProject('examples/tasks'), '-T', inProject('examples/tasks/tasks.ld')];
  const sources = [inProject('test/firmware/rtos/crowd.c'), ...example];
  execFileSync('arm-none-eabi-gcc', [...options.split(' '), ...flags, ...paths, ...sources, '-o', elf]);
  return elf;
}

function run(elf, script) {
  return withQemu(elf, async (port) => {
    const line = await pacedLine(port);
    try {
      const { stdout } = await timeProcess([...PMEMSH, '-t', `tcp:127.0.0.1:${line.port}`, '--elf', elf, '-c', script]);
      return { ...line.counts, result: stdout.trim().split('\n').at(-1).split(' ').map(Number) };
    } finally {
      line.close();
    }
  });
}

async function rowsOf(name, elf, atMost) {
  const runs = [];
  for (let round = 0; round < ROUNDS; round++) runs.push(await run(elf, SCRIPT));
  const [
    {
      result: [count, , needed],
      bytes,
      packets,
    },
  ] = runs;
  equal(count, TASKS);
  const before = await run(elf, START);
  const least = 2 * needed * MS_PER_CHARACTER;
  const row = (label, value) => ({
    name: label,
    value,
    unit: 'ms',
    peers: { [`${needed} bytes`]: least },
    ratio: value / least,
  });
  const onLine = (bytes - before.bytes) * MS_PER_CHARACTER + (packets - before.packets) * MS_PER_PACKET;
  return [
    { ...row(name, median(runs.map(({ result }) => result[1] / 1000))), atMost },
    row(`  on the line, in ${packets - before.packets} packets`, onLine),
  ];
}

export default function tasks() {
  return inScratchFolder(async (folder) => [
    ...(await rowsOf(`tasks, with ${TASKS} tasks`, build(folder, []), 2)),
    ...(await rowsOf('with stacks that are not filled', build(folder, ['-DWITHOUT_FILL']))),
  ]);
}
