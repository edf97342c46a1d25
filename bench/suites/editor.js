// From a step in the editor to its refreshed stack and locals, beside GDB, on QEMU through a line of 115200 baud.
import { deepStrictEqual } from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { inScratchFolder, median, PMEMSH } from '../measure.js';
import { pacedLine } from '../paced-line.js';
import { withQemu } from '../servers.js';

const ROUNDS = 3;
const STEPS = 30;
const START = 'checksum';
const FIRMWARE = fileURLToPath(new URL('../../test/firmware', import.meta.url));

/** Each debugger is at START once `open` resolves. Its `step` gives the functions, the line and the locals. */
async function openAdapter(port, elf) {
  const child = spawn(PMEMSH[0], [PMEMSH[1], '--dap'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const client = new DebugClient('', '', 'pmemsh');
  client.connect(child.stdout, child.stdin);
  const ask = async (command, args) => (await client.send(command, args)).body;
  const move = (command) => Promise.all([client.waitForEvent('stopped', 60_000), ask(command, { threadId: 1 })]);
  await client.initializeRequest();
  await ask('attach', { target: `tcp:127.0.0.1:${port},leave=halted`, elf, stopAt: START });
  await ask('setExceptionBreakpoints', { filters: ['fault'] });
  await move('configurationDone');
  return {
    child,
    async step() {
      await move('next');
      await ask('threads');
      const { stackFrames } = await ask('stackTrace', { threadId: 1 });
      const { scopes } = await ask('scopes', { frameId: stackFrames[0].id });
      const { variables } = await ask('variables', { variablesReference: scopes[0].variablesReference });
      const locals = Object.fromEntries(variables.map(({ name, value }) => [name, value]));
      return { frames: stackFrames.map(({ name, line }) => `${name}:${line}`), sum: locals.sum };
    },
  };
}

async function openGdb(port, elf, folder) {
  const settings =
    'set trust-readonly-sections on\nset breakpoint always-inserted on\nset backtrace past-main on\nset confirm off\nset width 0';
  writeFileSync(join(folder, 'start.gdb'), `${settings}\ntarget remote 127.0.0.1:${port}\ntbreak ${START}\ncontinue\n`);
  const child = spawn('gdb-multiarch', ['-q', '-nx', '-x', join(folder, 'start.gdb'), elf], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const run = async (commands) => {
    child.stdin.write(`${commands}echo END\\n\n`);
    let printed = '';
    for (let line = await lines.next(); !line.value.endsWith('END'); line = await lines.next())
      printed += `${line.value.replaceAll('(gdb) ', '')}\n`;
    return printed;
  };
  await run('');
  return {
    child,
    async step() {
      const printed = await run('next\nbt\ninfo locals\n');
      const frames = [...printed.matchAll(/^#\d+ +(?:\w+ in )?(\w+) .*:(\d+)$/gm)];
      return { frames: frames.map(([, name, line]) => `${name}:${line}`), sum: /^sum = (.*)/m.exec(printed)[1] };
    },
  };
}

function measure(open, elf, folder) {
  return withQemu(elf, async (stubPort) => {
    const line = await pacedLine(stubPort);
    const { child, step } = await open(line.port, elf, folder);
    try {
      const [seen, before, start] = [[], { ...line.counts }, performance.now()];
      while (seen.length < STEPS) seen.push(await step());
      const each = (total) => total / STEPS;
      return {
        seen,
        ms: each(performance.now() - start),
        packets: each(line.counts.packets - before.packets),
        bytes: each(line.counts.bytes - before.bytes),
      };
    } finally {
      child.kill('SIGKILL');
      await once(child, 'close');
      line.close();
    }
  });
}

export default function editor() {
  return inScratchFolder(async (folder) => {
    const elf = join(folder, 'packets.elf');
    const flags = ['-mcpu=cortex-m3', '-mthumb', '-O0', '-g', '-nostdlib', '-T', join(FIRMWARE, 'mps2.ld')];
    execFileSync('arm-none-eabi-gcc', [...flags, fileURLToPath(new URL('../packets.c', import.meta.url)), '-o', elf]);
    const [ours, theirs] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      ours.push(await measure(openAdapter, elf, folder));
      theirs.push(await measure(openGdb, elf, folder));
      deepStrictEqual(ours[round].seen, theirs[round].seen);
    }
    const row = (name, key, unit) => {
      const [value, GDB] = [ours, theirs].map((runs) => median(runs.map((run) => run[key])));
      return { name, value, unit, peers: { GDB }, ratio: value / GDB };
    };
    return [
      { ...row('a step, its stack and its locals', 'ms', 'ms'), atMost: 0.5 },
      row('  packets', 'packets', ''),
      row('  bytes', 'bytes', ''),
    ];
  });
}
