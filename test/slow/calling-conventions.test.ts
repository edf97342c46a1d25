import { test } from 'vitest';
import { expectCallsToAgree, GDB_FAILS } from '../support/calls-agree.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { TOUR_PROGRAMS } from '../support/tour.js';

describeWith(TOUR_PROGRAMS, 'calls and returns', () => {
  const folder = scratchFolder();
  test.each([
    { abi: 'm4soft', level: '-Og', gdbFails: GDB_FAILS.softArm },
    { abi: 'm4f', level: '-O0', compiler: 'clang', gdbFails: { ...GDB_FAILS.hardArm, finish: /twist_(?:pair|wide)/ } },
    { abi: 'rv32e', level: '-O0', gdbFails: { call: /many_wide|many_floats|total/ } },
    {
      abi: 'rv32f',
      level: '-Og',
      gdbFails: { call: /many_wide|split|many_floats|scale|blend|twist_(?:single|point|mixed)/ },
    },
    { abi: 'rv32d', level: '-O0', gdbFails: GDB_FAILS.rv32 },
    { abi: 'rv64d', level: '-Og', gdbFails: { call: /is_high/ } },
  ])('agree with the compiler and GDB: $abi $level', (build) => expectCallsToAgree(folder, build), 120_000);
});
