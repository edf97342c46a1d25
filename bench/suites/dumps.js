// A dump of 256 KiB beside `save` of the same RAM, through a line of 115200 baud. The firmware has six tasks.
import { deepStrictEqual } from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inScratchFolder, PMEMSH, timeProcess } from '../measure.js';
import { pacedLine } from '../paced-line.js';
import { withMock } from '../servers.js';

const ELF = fileURLToPath(new URL('../../examples/tasks/tasks.elf', import.meta.url));
const RAM = 0x20000000;
const BYTES = 256 * 1024;
/** The firmware uses this much, and the rest is filled with bytes that do not compress. */
const USED = 16 * 1024;

export default function dumps() {
  return inScratchFolder((cwd) =>
    withMock(`mock:m4,ram=${RAM}+${BYTES}`, async (port) => {
      const run = (target, script) => timeProcess([...PMEMSH, '-t', target, '--elf', ELF, '-c', script], { cwd });
      const at = (each) => `tcp:127.0.0.1:${each},leave=halted`;
      // The line sets the time, so one round is enough.
      const overLine = async (script) => {
        const line = await pacedLine(port);
        try {
          return { ...(await run(at(line.port), script)), ...line.counts };
        } finally {
          line.close();
        }
      };
      writeFileSync(join(cwd, 'noise.bin'), randomBytes(BYTES - USED));
      await run(
        at(port),
        `pmem 0 load {${ELF}}; pmem 0 cmd until heartbeat; pmem 0 put ${RAM + USED} [read [open noise.bin rb]]`,
      );
      const dump = await overLine('pmem 0 coredump out.core');
      const save = await overLine(`pmem 0 save live.bin ${RAM} ${BYTES}`);
      await run('dump:out.core', `pmem 0 save dumped.bin ${RAM} ${BYTES}`);
      deepStrictEqual(readFileSync(join(cwd, 'dumped.bin')), readFileSync(join(cwd, 'live.bin')));
      const row = (name, unit, measure) => {
        const [value, theirs] = [measure(dump), measure(save)];
        return { name, value, unit, peers: { save: theirs }, ratio: value / theirs };
      };
      return [
        { ...row('coredump of 256 KiB', 's', ({ ms }) => ms / 1000), atMost: 1.05 },
        row('  packets', '', ({ packets }) => packets),
        row('  bytes', '', ({ bytes }) => bytes),
      ];
    }),
  );
}
