import { test } from 'vitest';
import { expectCallsToAgree, GDB_FAILS } from '../support/calls-agree.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { TOUR_PROGRAMS } from '../support/tour.js';

describeWith(TOUR_PROGRAMS, 'calls and returns', () => {
  const folder = scratchFolder();
  test.each([
    { abi: 'm0', level: '-O0', gdbFails: GDB_FAILS.softArm },
    { abi: 'm4f', level: '-Og', gdbFails: GDB_FAILS.hardArm },
    { abi: 'rv32', level: '-Og', gdbFails: GDB_FAILS.rv32 },
  ])('agree with the compiler and GDB: $abi $level', (build) => expectCallsToAgree(folder, build), 120_000);
});
