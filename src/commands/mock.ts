import { DeviceError } from '../device/common/errors.js';
import { MAX_TIMEOUT_MS } from '../device/common/waiting.js';
import { hex } from '../device/common/words.js';
import type { MockBoard } from '../device/mock/board.js';
import { NO_FAULTS } from '../device/mock/faulty-line.js';
import type { Connection } from '../device/session/connection.js';
import { asNumber, floatOf } from '../interp/values/numbers.js';
import { count, location, milliseconds, oneOf, optional, type Param, string, word } from './framework/params.js';
import { subcommand } from './framework/record.js';

const UNPLUG_DEADLINE_MS = 1000;

async function boardBehind({ spec }: Connection): Promise<MockBoard> {
  const board = (await import('../device/mock/open.js')).boardOf(spec);
  if (board) return board;
  throw new DeviceError('UNSUPPORTED', `${spec.name} is no mock; give such a test the constraint "mock"`);
}

const chance = word('P', 'a probability from 0 to 1', (value) => {
  const number = asNumber(value);
  return number !== undefined && floatOf(number) >= 0 && floatOf(number) <= 1 ? floatOf(number) : undefined;
});

const simulatedMs = word('MS', `a number of milliseconds from 0 to ${MAX_TIMEOUT_MS}`, (value) => {
  const number = asNumber(value);
  return number !== undefined && floatOf(number) >= 0 && floatOf(number) <= MAX_TIMEOUT_MS
    ? floatOf(number)
    : undefined;
});

/** Any LOC, of 32 bits. */
const hookAddress: Param<number> = {
  placeholder: 'ADDR',
  takes: 'one',
  async parse(words, core): Promise<number> {
    const address = await location().parse(words, core);
    if (address <= 0xffffffffn) return Number(address);
    throw new DeviceError('USAGE', `bad ADDR ${hex(address)}: expected an address of at most 32 bits`);
  },
};

const hooks = (): Promise<typeof import('./mock-hooks.js')> => import('./mock-hooks.js');

export const mockCommands = [
  subcommand({
    name: 'on-read',
    summary: 'Run a script each time that the firmware reads ADDR, and give it the result. An empty script ends that',
    args: { address: hookAddress, script: string('SCRIPT') },
    needs: 'nothing',
    suitsHooks: true,
    example: 'mock 0 on-read 0x104 {incr ::reads}',
    run: async (call, { address, script }) =>
      (await hooks()).setReadHook(call, (await boardBehind(call.connection)).core.hooks, address, script),
  }),
  subcommand({
    name: 'on-write',
    summary: 'Call a command with each value that the firmware writes to ADDR. An empty command ends that',
    args: { address: hookAddress, command: string('COMMAND') },
    needs: 'nothing',
    suitsHooks: true,
    example: 'mock 0 on-write 0x102 {lappend ::readings}',
    run: async (call, { address, command }) =>
      (await hooks()).setWriteHook(call, (await boardBehind(call.connection)).core.hooks, address, command),
  }),
  subcommand({
    name: 'irq',
    summary: 'Make an interrupt pending. The core takes it when it runs, once the firmware has enabled it',
    args: { irq: count('NUMBER') },
    needs: 'nothing',
    suitsHooks: true,
    example: 'mock 0 irq 3',
    run: async ({ connection }, { irq }) => (await boardBehind(connection)).raiseInterrupt(irq),
  }),
  subcommand({
    name: 'advance',
    summary:
      'Run for MS of simulated time, or to an earlier stop, and leave the core halted. Without `-timeout` it waits for ' +
      'as long as simulated time passes',
    args: { ms: simulatedMs },
    options: { timeout: optional(milliseconds()) },
    needs: 'halted',
    example: 'mock 0 advance 2.5',
    async run({ connection, core, session, signal }, { ms, timeout }) {
      const { time } = await boardBehind(connection);
      const patience = { ms: timeout ?? session.timeoutMs, isRenewed: timeout === undefined };
      await (await import('../device/mock/advance.js')).advance(core.control, time, ms, patience, signal);
    },
  }),
  subcommand({
    name: 'time',
    summary: 'Simulated microseconds since power-on',
    needs: 'nothing',
    suitsHooks: true,
    example: 'mock 0 time',
    run: async ({ connection }) => Math.floor((await boardBehind(connection)).time.nanos / 1000),
  }),
  subcommand({
    name: 'pin',
    summary: "Read a pin's level, or drive it from outside the chip. `z` lets go of it",
    args: { name: string('NAME'), level: optional({ ...oneOf([0, 1, 'z']), placeholder: 'LEVEL' }) },
    needs: 'nothing',
    suitsHooks: true,
    example: 'mock 0 pin PC13 0',
    async run({ connection }, { name, level }) {
      const board = await boardBehind(connection);
      if (level === undefined) return board.pin(name).level;
      await board.drivePin(name, level === 'z' ? undefined : level);
      connection.target.control.throwIfFailed();
      return undefined;
    },
  }),
  subcommand({
    name: 'on-pin',
    summary: "Call a command with a pin's new level at each change. An empty command ends that",
    args: { name: string('NAME'), command: string('COMMAND') },
    needs: 'nothing',
    suitsHooks: true,
    example: 'mock 0 on-pin PA5 {lappend ::levels}',
    run: async (call, { name, command }) =>
      (await hooks()).setPinHook(call, (await boardBehind(call.connection)).pin(name), name, command),
  }),
  subcommand({
    name: 'link',
    summary:
      'Slow or damage the line, repeatably. `-corrupt` is the chance that a packet has a byte changed, and `-drop` that ' +
      'it loses one byte or all. What is not given goes back to a perfect line',
    options: {
      baud: optional(count('N', 1), 0),
      latency: optional(milliseconds(), 0),
      corrupt: optional(chance, 0),
      drop: optional(chance, 0),
      seed: optional(count('N'), NO_FAULTS.seed),
    },
    needs: 'nothing',
    example: 'mock 0 link -baud 115200 -corrupt 0.03 -seed 7',
    run: async ({ connection }, { latency, ...faults }) =>
      (await boardBehind(connection)).setFaults({ ...NO_FAULTS, ...faults, latencyMs: latency }),
  }),
  subcommand({
    name: 'unplug',
    summary: 'Pull the cable. The mock keeps its memory and registers, and stands still',
    needs: 'nothing',
    example: 'mock 0 unplug',
    async run({ connection }) {
      const { control } = connection.target;
      await (await boardBehind(connection)).unplug();
      await control.changes.until(() => control.state === 'OFFLINE', UNPLUG_DEADLINE_MS);
    },
  }),
  subcommand({
    name: 'plug',
    summary: 'Put the cable back',
    needs: 'nothing',
    example: 'mock 0 plug',
    run: async ({ connection }) => (await boardBehind(connection)).plug(),
  }),
];
