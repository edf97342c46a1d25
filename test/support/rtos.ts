import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from './folders.js';

const EXAMPLE = join(ROOT, 'examples/tasks');

/** The example, on a Cortex-M0. */
export const LOGGER = { elf: join(EXAMPLE, 'tasks.elf') };

/** A source is one of the example's, or else `rtos/NAME` in test/firmware. Unoptimised code needs its frame pointer. */
export function buildRtos(elf, sources, flags, compiler = 'arm-none-eabi-gcc') {
  const paths = sources
    .split(' ')
    .map((name) => join(name.includes('/') ? join(ROOT, 'test/firmware') : EXAMPLE, name));
  const common = ['-g', '-O0', '-ffreestanding', '-nostdlib', '-Wl,--nmagic', '-I', EXAMPLE];
  const all = [...common, ...flags.split(' '), '-T', join(EXAMPLE, 'tasks.ld'), ...paths, '-o', elf];
  execFileSync(compiler, all, { stdio: 'pipe' });
  return { elf };
}

/** The dicts of `tasks`, as objects. */
export async function tasksOf({ run }, core = 0) {
  const lines = await run(`join [lmap task [pmem ${core} tasks] {join $task \\x01}] \\x02`);
  return lines
    .split('\x02')
    .filter(Boolean)
    .map((line) => line.split('\x01'))
    .map((words) => Object.fromEntries(words.flatMap((word, at) => (at % 2 ? [] : [[word, words[at + 1]]]))));
}

export async function functionsOf({ run }, options = '') {
  return (await run(`lmap frame [pmem 0 bt ${options}] {dict get $frame function}`)).split(' ');
}

/** The addresses and lengths of the reads that `script` makes. */
export async function readsOf({ session, run }, script) {
  const [{ memory }] = session.core('0').target.backend.cores;
  const { read } = memory;
  const reads = [];
  memory.read = (address, length) => {
    reads.push([address, length]);
    return read.call(memory, address, length);
  };
  await run(script).finally(() => Object.assign(memory, { read }));
  return reads;
}

/** Runs to `heartbeat`, and checks each task against what was seen by stopping in it just before it last blocked. */
export async function expectStacksAsTheyWere(tcl) {
  await tcl.run(`
    proc callers {} {
      list [lrange [pmem 0 bt] 1 end] [pmem 0 locals -frame 1] [pmem 0 locals -frame 2]
    }
    pmem 0 bkpt 0 port_yield -do {catch {set seen([dict get [pmem 0 task] id]) [callers]}; pmem 0 cmd run}
    pmem 0 cmd until heartbeat -timeout 100000
    pmem 0 bkpt clear`);
  const stopped = (await tasksOf(tcl)).filter(({ state }) => state === 'blocked' || state === 'suspended');
  expect(stopped.length).toBeGreaterThan(3);
  for (const { id, name } of stopped)
    expect(await tcl.run(`pmem 0 task ${id}; callers`), name).toBe(await tcl.run(`set seen(${id})`));
}

/**
 * Stops where `task` blocks, and steps through the whole switch. Returns the outermost function at each instruction of
 * the handler, without repeats, and checks that the task's frames and variables are whole wherever they are shown.
 */
export async function stepThroughSwitch(tcl, task, handler) {
  const { run } = tcl;
  await run(`pmem 0 bkpt 0 port_yield -task ${task}; pmem 0 cmd run; pmem 0 wait -timeout 100000; pmem 0 bkpt clear`);
  const [callers, depth] = [await run('lrange [pmem 0 bt] 1 end'), (await functionsOf(tcl)).length];
  const locals = await run('pmem 0 locals -frame 1');
  await run(`pmem 0 cmd until [pmem 0 print {(unsigned)&${handler}}] -timeout 100000`);
  const shown = [];
  for (let steps = 0; ; steps++) {
    const functions = (await run('lmap frame [set frames [pmem 0 bt]] {dict get $frame function}')).split(' ');
    const level = functions.length - depth;
    expect(steps).toBeLessThan(300);
    if (steps % 4 === 0) expect(await run('pmem 0 task')).not.toContain('overflow');
    const isOld = (await run(`lrange $frames end-${depth - 2} end`)) === callers;
    if (isOld) expect(await run(`pmem 0 locals -frame ${level + 1}`)).toBe(locals);
    const seen = isOld ? task : functions.at(-1);
    if (shown.at(-1) !== seen) shown.push(seen);
    if (!isOld && (functions[0] === 'port_yield' || functions.length === 1)) return shown;
    await run('pmem 0 cmd stp');
  }
}
