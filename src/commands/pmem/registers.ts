import { hex } from '../../device/common/words.js';
import type { Core } from '../../device/target/core.js';
import { TclDict } from '../../interp/values/dict.js';
import { highlighted } from '../framework/display.js';
import { inColumns } from '../framework/layout.js';
import { integer, location, optional, string, toggle } from '../framework/params.js';
import { subcommand, withView } from '../framework/record.js';

const lastShown = new WeakMap<Core, Map<string, string>>();

function showRegisters(core: Core, rows: readonly (readonly [string, string])[]): string {
  const before = lastShown.get(core) ?? new Map<string, string>();
  lastShown.set(core, new Map([...before, ...rows]));
  return inColumns(
    rows.map(([name, value]) => [name, (before.get(name) ?? value) === value ? value : highlighted(value)]),
  );
}

export const registerCommands = [
  subcommand({
    name: 'pc',
    summary: 'Read the program counter, or set it',
    args: { address: optional(location()) },
    needs: 'halted',
    example: 'pmem 0 pc',
    run: async ({ core }, { address }) => (address === undefined ? hex(await core.pc()) : core.jump(address)),
  }),
  subcommand({
    name: 'reg',
    summary: 'Read or write a register, by its name or ABI alias in any letter case',
    args: { name: string('NAME'), value: optional(integer('VALUE')) },
    needs: 'halted',
    example: 'pmem 0 reg r0 0x1234',
    run: async ({ core }, { name, value }) =>
      value === undefined ? hex(await core.registers.read(core.registers.named(name))) : core.setRegister(name, value),
  }),
  subcommand({
    name: 'regs',
    summary:
      'A dict of the general registers, or with `-all` of all that the stub can read. At a terminal, the view marks those that have changed since it was last shown',
    options: { all: toggle() },
    needs: 'halted',
    example: 'dict get [pmem 0 regs] r0',
    async run({ core, signal }, { all }) {
      const { registers } = core;
      const { general } = registers;
      const { readSelectedRegisters } = await import('../../device/debug/stack/selected-registers.js');
      const values = await readSelectedRegisters(core, all ? registers.all : general, signal);
      const rows = [...values].map(([{ name }, value]) => [name, hex(value)] as const);
      return withView(TclDict.of(rows.flat()), () => showRegisters(core, rows));
    },
  }),
];
