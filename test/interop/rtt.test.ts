import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { frame } from '../../src/device/backend/gdb/framing.js';
import { BOARDS, boot, buildBare } from '../support/bare.js';
import { scratchFolder } from '../support/folders.js';
import { servedMock } from '../support/m0.js';
import { describeWith } from '../support/programs.js';
import { onFrames, proxy } from '../support/servers.js';

const COUNT = Array.from({ length: 100 }, (_, number) => `${number}`.padStart(2, '0')).join('');

describeWith(['qemu-system-arm', 'arm-none-eabi-gcc', 'qemu-system-riscv32', 'riscv64-unknown-elf-gcc'], 'RTT', () => {
  const folder = scratchFolder();
  const start = (board, spec = BOARDS[board].spec) => boot(spec, { elf: buildBare(folder, board, 'rtt.c').elf });

  test.each([
    ['m3', BOARDS.m3.spec],
    ['rv64', BOARDS.rv64.spec],
    ...['generic', 'openocd', 'mri'].map((stub) => ['m0', `mock:m0,stub=${stub}`]),
  ])('carries text both ways through rings that wrap, for %s on %s', async (board, spec) => {
    const { run } = await start(board, spec);
    expect(await run('pmem 0 rtt start; pmem 0 cmd run; pmem 0 expect {\\d{200}}')).toBe(COUNT);
    expect(await run('pmem 0 send "longer-than-its-ring."; pmem 0 expect {.*\\.}')).toBe('LONGER-THAN-ITS-RING.');
  });

  test('its pauses are never taken for a stop, and all the text is there at a real one', async () => {
    const { run, failure } = await start('m3');
    expect(await run('pmem 0 rtt start; pmem 0 cmd until counted; pmem 0 output')).toBe(COUNT);
    expect((await failure('pmem 0 cmd run; pmem 0 wait -timeout 400')).kind).toBe('TIMEOUT');
    expect(await run('pmem 0 stat')).toBe('RUNNING');
  });

  // J-Link's server reports a halt as signal 5.
  test.each(['05', '00', '11'])('its pauses are no stops on a stub that answers Ctrl-C with %s', async (signal) => {
    const { elf } = buildBare(folder, 'm0', 'rtt.c');
    const { address } = await servedMock('mock:m0', '--elf', elf);
    const spec = await proxy(Number(address.split(':').at(-1)), (client, server) => {
      client.pipe(server);
      onFrames(server, ({ kind, payload, text }) =>
        client.write(kind === 'packet' ? frame(payload.replace(/^([ST])02/, `$1${signal}`)) : text),
      );
    });
    const { run } = await boot(spec, { elf });
    expect(await run('pmem 0 rtt start; pmem 0 cmd until counted; pmem 0 output')).toBe(COUNT);
  });

  test('an expect that times out without it points to it', async () => {
    const { failure } = await start('m3');
    expect((await failure('pmem 0 cmd run; pmem 0 expect 00 -timeout 10')).message).toContain('try "rtt start"');
  });

  test('after rtt stop, the target is left alone', async () => {
    const { run, session } = await start('m3');
    await run('pmem 0 rtt start; pmem 0 cmd run; pmem 0 expect 99; pmem 0 rtt stop');
    const { counters } = session.core('0').target.backend.stub.channel;
    const { packetsSent } = counters;
    await run('after 250');
    expect(counters.packetsSent).toBe(packetsSent);
  });

  test('without its symbol, the control block is searched for once the firmware has made it', async () => {
    const { elf, symbols } = buildBare(folder, 'm3', 'rtt.c');
    execFileSync('arm-none-eabi-objcopy', ['--strip-symbol=_SEGGER_RTT', elf, `${elf}.nameless`]);
    const { run, failure } = await boot(BOARDS.m3.spec, { elf: `${elf}.nameless` });
    expect(await failure('pmem 0 rtt start')).toEqual({
      kind: 'STATE',
      message: expect.stringContaining('rtt start LOC'),
    });
    await run(`pmem 0 watch 0 ${symbols.up} -size 1; pmem 0 cmd run; pmem 0 wait; pmem 0 watch clear`);
    expect(await run('pmem 0 rtt start; pmem 0 cmd run; pmem 0 expect {\\d{200}}')).toBe(COUNT);
  });

  test('a damaged control block is a warning, once', async () => {
    const { run, warnings } = await start('m3');
    await run('pmem 0 rtt start; pmem 0 cmd until counted; pmem 0 output; pmem 0 wr _SEGGER_RTT+36 1000');
    expect(await run('pmem 0 output; pmem 0 output')).toBe('');
    expect(warnings).toEqual([expect.stringContaining('is damaged')]);
  });
});
