import { expect, test, vi } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { buildImage } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { openocdBoard } from '../support/openocd.js';
import { describeWith } from '../support/programs.js';

describeWith(['openocd', 'arm-none-eabi-gcc', 'ps'], 'openocd:, on a simulated nRF51', () => {
  const folder = scratchFolder();

  test('loads and runs a program, reports a failed read, and leaves the core running', async () => {
    const { chip, spec } = await openocdBoard(folder);
    const script = `pmem 0 load ${buildImage(folder, '0', 17)}; pmem 0 cmd until done
      catch {pmem 0 rd 0x30000000}; puts [list [dict get [pmem 0 info] stub] [pmem 0 reg r0] [lindex $errorCode 1]]`;
    expect(await pmemsh(['-t', spec, '-c', script])).toEqual({
      status: 0,
      stdout: 'openocd 0x11 MEMORY\n',
      stderr: '',
    });
    await vi.waitFor(() => expect(chip.isHalted).toBe(false), 20_000);
  });
});
