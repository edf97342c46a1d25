import { existsSync, readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { buildImage } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { isAlive, socketInodesOf, waitingShell } from '../support/launched.js';
import { openocdBoard } from '../support/openocd.js';
import { describeWith } from '../support/programs.js';
import { freePort } from '../support/servers.js';
import { folderOf, runTests } from '../support/test-runs.js';

const LOOPBACK_IN_HEX = '0100007F';
const LISTENING = '0A';

/** The addresses that a process listens on, without their ports. */
function listenersOf(pid) {
  const inodes = socketInodesOf(pid);
  const tables = ['/proc/net/tcp', '/proc/net/tcp6'].filter(existsSync);
  const rows = tables.flatMap((table) => readFileSync(table, 'utf8').split('\n')).map((row) => row.trim().split(/ +/));
  return rows.filter((row) => row[3] === LISTENING && inodes.includes(row[9])).map((row) => row[1].split(':')[0]);
}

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

  test('leave=halted leaves the core halted', async () => {
    const { chip, spec } = await openocdBoard(folder);
    const { status } = await pmemsh(['-t', `${spec},leave=halted`, '-c', `pmem 0 load ${buildImage(folder, '0', 17)}`]);
    expect([status, chip.isHalted]).toEqual([0, true]);
  });

  test('it listens on one loopback port, whatever the files say, and even if they call init', async () => {
    const extra = `bindto 127.0.0.2; telnet_port ${await freePort()}; tcl_port ${await freePort()}
      target create chip.other cortex_m -dap chip.dap -defer-examine; init`;
    const { pidOf } = await waitingShell((await openocdBoard(folder, { extra })).spec);
    expect(listenersOf(pidOf('openocd'))).toEqual([LOOPBACK_IN_HEX]);
  });

  test('file names and probe= stay text inside its Tcl', async () => {
    const odd = 'a} ;exit; {[exit] $x "\\';
    const extra = 'foreach name {serial speed} {proc "adapter $name" {value} {lappend ::told $value}}';
    const { spec } = await openocdBoard(folder, { name: `${odd}é.cfg`, extra });
    const script = 'puts -nonewline [pmem 0 monitor {join $told |}]';
    const { stdout, stderr } = await pmemsh(['-t', `${spec},probe=${odd},speed=123`, '-c', script]);
    expect([stdout.trim(), stderr]).toEqual([`${odd}|123`, '']);
  });

  test('a failure gives status 3 and its own words', async () => {
    expect(await pmemsh(['-t', 'openocd:target/no-such-chip.cfg', '-c', 'list'])).toMatchObject({
      status: 3,
      stderr: expect.stringMatching(
        /OpenOCD ended \(status 1\), saying "\S+ Error: Can't find target\/no-such-chip.cfg";/,
      ),
    });
  });

  test.each(['SIGTERM', 'SIGKILL'])('nothing of it is left after %s', async (signal) => {
    const { shell, started } = await waitingShell((await openocdBoard(folder)).spec);
    expect(started.filter(isAlive)).toHaveLength(2);
    shell.child.kill(signal);
    await vi.waitFor(() => expect(started.filter(isAlive)).toEqual([]), 30_000);
  });

  test('if it dies the link is lost, and the next command starts it afresh', async () => {
    const { spec } = await openocdBoard(folder);
    const script = `pmem 0 load ${buildImage(folder, '0', 17)}; pmem 0 cmd run; puts running
      catch {pmem 0 wait -timeout 30000} message; puts $message; puts [pmem 0 rd seed]`;
    const { shell, pidOf } = await waitingShell(spec, script);
    shell.child.stdin.end('\n');
    await shell.sees(/running/);
    process.kill(pidOf('openocd'), 'SIGKILL');
    expect(await shell.ended).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/lost openocd:.*: OpenOCD ended \(SIGKILL\), saying .*\n0x00000011\n$/),
    });
  });

  test('it is hardware to a test suite, whose recording plays without it', async () => {
    const { spec } = await openocdBoard(folder);
    const suite = folderOf(folder, {
      'a.test': 'test id-1 {} -constraints hardware -body {pmem 0 pc} -match glob -result 0x*',
    });
    const recorded = await runTests(suite, ['.', '-t', `${spec},speed=100`, '--record', 'run.rec']);
    const played = await runTests(suite, ['.', '-t', 'replay:run.rec'], { env: { PATH: folder } });
    for (const run of [recorded, played]) expect(run).toMatchObject({ status: 0, verdicts: ['id-1 passed'] });
  });
});
