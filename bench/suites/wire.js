// Whole processes through a line of 115200 baud with 1 ms of delay each way: beside GDB on QEMU, and reloading flash.
import { deepStrictEqual, equal } from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inScratchFolder, median, PMEMSH, timeProcess } from '../measure.js';
import { pacedLine } from '../paced-line.js';
import { buildCounter, withMock, withQemu } from '../servers.js';

const ROUNDS = 3;
const RAM = 0x21000000;
const TRANSFER_BYTES = 32 * 1024;
const IMAGE_BYTES = 64 * 1024;

const repeated = (count, commands) => `set $n = 0\nwhile $n++ < ${count}\n${commands}\nend`;

/** Each prints `lines` lines of hex, in which both debuggers must agree, or moves `data.bin` in or `out.bin` out. */
const WORK = [
  {
    name: '200 steps, reading pc',
    tcl: 'for {set n 0} {$n < 200} {incr n} {pmem 0 cmd stp; puts =[pmem 0 pc]}',
    gdb: repeated(200, 'stepi\nprintf "=0x%x\\n", $pc'),
    lines: 200,
    atLeast: 4,
  },
  {
    name: '100 breakpoint hits, reading r0',
    tcl: 'pmem 0 bkpt 0 mix; for {set n 0} {$n < 100} {incr n} {pmem 0 cmd run; pmem 0 wait; puts =[pmem 0 reg r0]}',
    gdb: `break mix\n${repeated(100, 'continue\nprintf "=0x%x\\n", $r0')}`,
    lines: 100,
    atLeast: 2.3,
  },
  {
    name: 'read 32 KiB',
    before: `pmem 0 load data.bin -at ${RAM}`,
    tcl: `pmem 0 save out.bin ${RAM} ${TRANSFER_BYTES}`,
    gdb: `dump binary memory out.bin ${RAM} ${RAM + TRANSFER_BYTES}`,
    atLeast: 1,
  },
  {
    name: 'write 32 KiB',
    tcl: `pmem 0 put ${RAM} [read [open data.bin rb]]`,
    gdb: `restore data.bin binary ${RAM}`,
    after: `pmem 0 save out.bin ${RAM} ${TRANSFER_BYTES}`,
    atLeast: 1,
  },
];

const pmemshAt = (port, ...args) => [...PMEMSH, '-t', `tcp:127.0.0.1:${port},leave=halted`, ...args];

async function overLine(stubPort, commandFor, cwd) {
  const line = await pacedLine(stubPort);
  try {
    return { ...(await timeProcess(commandFor(line.port), { cwd })), ...line.counts };
  } finally {
    line.close();
  }
}

/** `runs` has the samples of pmemsh, and then those of its peer. */
function rowsOf({ name, atLeast }, peer, runs) {
  const row = (label, unit, measure) => {
    const [value, theirs] = runs.map((samples) => median(samples.map(measure)));
    return { name: label, value, unit, peers: { [peer]: theirs }, ratio: theirs / value };
  };
  return [
    { ...row(name, 's', ({ ms }) => ms / 1000), atLeast },
    row('  packets', '', ({ packets }) => packets),
    row('  bytes', '', ({ bytes }) => bytes),
  ];
}

async function besideGdb(work, elf, cwd) {
  const data = randomBytes(TRANSFER_BYTES);
  writeFileSync(join(cwd, 'data.bin'), data);
  const gdbAt = (port) => {
    const settings = 'set trust-readonly-sections on\nset breakpoint always-inserted on';
    writeFileSync(join(cwd, 'work.gdb'), `${settings}\ntarget remote 127.0.0.1:${port}\n${work.gdb}\ndisconnect\n`);
    return ['gdb-multiarch', '-batch', '-nx', '-x', 'work.gdb', elf];
  };
  const sample = (commandFor) =>
    withQemu(elf, async (port) => {
      writeFileSync(join(cwd, 'out.bin'), '');
      if (work.before) await timeProcess(pmemshAt(port, '-c', work.before), { cwd });
      const run = await overLine(port, commandFor, cwd);
      if (work.after) await timeProcess(pmemshAt(port, '-c', work.after), { cwd });
      if (!work.lines) deepStrictEqual(readFileSync(join(cwd, 'out.bin')), data);
      return { ...run, values: run.stdout.match(/^=.*/gm) };
    });
  const [ours, theirs] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(await sample((port) => pmemshAt(port, '--elf', elf, '-c', work.tcl)));
    theirs.push(await sample(gdbAt));
    deepStrictEqual(ours[round].values, theirs[round].values);
    equal(ours[round].values?.length, work.lines);
  }
  return rowsOf(work, 'GDB', [ours, theirs]);
}

/** Each times its own loop, so that starting and connecting do not count. */
async function besideBareLoop(elf, cwd) {
  const [{ tcl, lines }] = WORK;
  const timed = `pmem 0 pc; puts "ms [expr {[lindex [time {${tcl}}] 0] / 1000.0}]"`;
  const bare = fileURLToPath(new URL('../bare-steps.js', import.meta.url));
  const commands = [
    (port) => pmemshAt(port, '--elf', elf, '-c', timed),
    (port) => [process.execPath, bare, port, lines],
  ];
  const runs = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, commandFor] of commands.entries())
      runs[at].push((await withQemu(elf, (port) => overLine(port, commandFor, cwd))).stdout);
    deepStrictEqual(...runs.map((outputs) => outputs[round].match(/^=.*/gm)));
  }
  const [value, theirs] = runs.map((outputs) => median(outputs.map((output) => /^ms (.*)/m.exec(output)[1] / 1000)));
  const name = '200 steps, start-up aside';
  return { name, value, unit: 's', peers: { 'bare loop': theirs }, ratio: value / theirs, atMost: 1.1 };
}

/** The sectors of mock:m0 have 1 KiB. */
async function reload(cwd) {
  const image = randomBytes(IMAGE_BYTES);
  const [reloads, loads] = [[], []];
  const load = async (port, skipped) => {
    writeFileSync(join(cwd, 'image.bin'), image);
    const script = 'puts [dict get [pmem 0 load image.bin -at 0] skipped]';
    const run = await overLine(port, (paced) => pmemshAt(paced, '-c', script), cwd);
    equal(Number(run.stdout), skipped);
    return run;
  };
  for (let round = 0; round < ROUNDS; round++)
    await withMock('mock:m0', async (port) => {
      loads.push(await load(port, 0));
      image[IMAGE_BYTES / 2] ^= 0xff;
      reloads.push(await load(port, IMAGE_BYTES - 1024));
    });
  return rowsOf({ name: 'reload 64 KiB, one sector changed', atLeast: 10 }, 'full load', [reloads, loads]);
}

export default function wire() {
  return inScratchFolder(async (folder) => {
    const elf = buildCounter(folder);
    const rows = [await besideBareLoop(elf, folder)];
    for (const work of WORK) rows.push(...(await besideGdb(work, elf, folder)));
    return [...rows, ...(await reload(folder))];
  });
}
