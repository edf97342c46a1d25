// `pmemsh test`: a run of one case beside a Node that does nothing, and a pool of four paced boards beside one board.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { medians, PMEMSH, timeProcess } from '../measure.js';
import { pacedLine } from '../paced-line.js';

const ELF = fileURLToPath(new URL('../../examples/sensor/sensor.elf', import.meta.url));
const BOARDS = 4;
const FILES = 8;
const CASES = 12;
const ONE_CASE = 'test one {} -body {pmem 0 cmd stp; pmem 0 stat} -result DEBUG';
/** About two seconds on the line, most of it in moving memory. The stub would compress zeros. */
const DEVICE_FILE = `
  pmem 0 bkpt 0 0xa57
  for {set round 1} {$round <= ${CASES}} {incr round} {
    test round-$round {} -body {
      pmem 0 cmd run
      pmem 0 wait
      set table [string repeat "round $round. " 56]
      pmem 0 put 0x200 $table
      assert {[pmem 0 dump 0x200 [string length $table]] eq $table}
      expr {[pmem 0 rd 0x100 -size 2]}
    } -result $round
  }`;

/** Times a run, which must pass so many cases. */
function timedTests(args, cases) {
  return async () => {
    const { ms, stdout } = await timeProcess([...PMEMSH, 'test', ...args]);
    if (!stdout.endsWith(`\n${cases} passed\n`)) throw new Error(`expected ${cases} cases to pass:\n${stdout}`);
    return ms;
  };
}

async function oneCase(folder) {
  const file = join(folder, 'one.tcl');
  writeFileSync(file, ONE_CASE);
  const { node, ...runs } = await medians(
    {
      node: async () => (await timeProcess([process.execPath, '-e', '0'])).ms,
      mock: timedTests([file, '-t', 'mock'], 1),
      'mock:m0': timedTests([file, '-t', 'mock:m0', '--elf', ELF], 1),
      'mock:nrf52': timedTests([file, '-t', 'mock:nrf52', '--elf', ELF], 1),
    },
    21,
  );
  return Object.entries(runs).map(([target, value]) => ({
    name: `one case on ${target}`,
    value,
    unit: 'ms',
    peers: { 'node -e 0': node },
    ratio: value / node,
    atMost: 4,
  }));
}

/** A mock in a process of its own, behind a line of 115200 baud. */
async function pacedBoard(stops) {
  const [node, executable] = PMEMSH;
  const server = spawn(node, [executable, 'mock', '--listen', '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
  stops.push(() => server.kill());
  const [greeting] = await once(server.stdout, 'data', { signal: AbortSignal.timeout(30_000) });
  const line = await pacedLine(Number(/:(\d+)\s*$/.exec(greeting)[1]));
  stops.push(line.close);
  return `--pool=tcp:127.0.0.1:${line.port},leave=halted`;
}

async function pool(folder, stops) {
  for (let file = 0; file < FILES; file++) writeFileSync(join(folder, `${file}.test`), DEVICE_FILE);
  const boards = await Promise.all(Array.from({ length: BOARDS }, () => pacedBoard(stops)));
  const { one, all } = await medians(
    { one: timedTests([folder, boards[0]], FILES * CASES), all: timedTests([folder, ...boards], FILES * CASES) },
    3,
  );
  const name = `${FILES} files on ${BOARDS} paced boards`;
  return { name, value: all, unit: 'ms', peers: { 'one board': one }, ratio: one / all, atLeast: 3.5 };
}

export default async function testRunner() {
  const folder = mkdtempSync(join(tmpdir(), 'pmemsh-bench-'));
  const stops = [() => rmSync(folder, { recursive: true })];
  try {
    return [...(await oneCase(folder)), await pool(folder, stops)];
  } finally {
    for (const stop of stops) stop();
  }
}
