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
const ROUNDS = 5;
const MS_PER_BYTE = (2 * 10 * 1000) / 115200;

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The first `tasks` of a process, which also loads its code and reads the DWARF. Then what it needed, by its results. */
const SCRIPT = `
  pmem 0 cmd until heartbeat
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

function measure(elf) {
  return withQemu(elf, async (port) => {
    const line = await pacedLine(port);
    try {
      const { stdout } = await timeProcess([...PMEMSH, '-t', `tcp:127.0.0.1:${line.port}`, '--elf', elf, '-c', SCRIPT]);
      const [count, microseconds, bytes] = stdout.trim().split('\n').at(-1).split(' ').map(Number);
      equal(count, TASKS);
      return { ms: microseconds / 1000, bytes };
    } finally {
      line.close();
    }
  });
}

async function row(name, elf, atMost) {
  const samples = [];
  for (let round = 0; round < ROUNDS; round++) samples.push(await measure(elf));
  const [value, needed] = [median(samples.map(({ ms }) => ms)), samples[0].bytes * MS_PER_BYTE];
  return { name, value, unit: 'ms', peers: { [`${samples[0].bytes} bytes`]: needed }, ratio: value / needed, atMost };
}

export default function tasks() {
  return inScratchFolder(async (folder) => [
    await row(`tasks, with ${TASKS} tasks`, build(folder, []), 2),
    await row('  whose stacks are not filled', build(folder, ['-DWITHOUT_FILL'])),
  ]);
}
