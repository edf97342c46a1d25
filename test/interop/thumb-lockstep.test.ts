import { BOARDS } from '../support/lockstep.js';
import { describeWith } from '../support/programs.js';
import { testBesideQemu } from '../support/thumb-lockstep.js';

// It has the most instructions. The other cores are among the slow tests.
describeWith(['qemu-system-arm', 'arm-none-eabi-gcc', '/usr/lib/arm-none-eabi/newlib'], 'beside QEMU', () =>
  testBesideQemu(
    BOARDS.find(({ core }) => core === 'm7'),
    1,
  ),
);
