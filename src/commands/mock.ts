import { DeviceError } from '../device/common/errors.js';
import { hex } from '../device/common/words.js';
import type { MockBoard } from '../device/mock/board.js';
import { NO_FAULTS } from '../device/mock/faulty-line.js';
import type { Connection } from '../device/session/connection.js';
import { asNumber, floatOf } from '../interp/values/numbers.js';
import { count, location, milliseconds, optional, type Param, string, word } from './framework/params.js';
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
