import { BOARDS } from '../support/lockstep.js';
import { describeWith } from '../support/programs.js';
import { testBesideQemu } from '../support/thumb-lockstep.js';

describeWith(['qemu-system-arm', 'arm-none-eabi-gcc', '/usr/lib/arm-none-eabi/newlib'], 'beside QEMU', () => {
  for (const [index, board] of BOARDS.entries()) testBesideQemu(board, 2 + index);
});
