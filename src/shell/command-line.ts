import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { version } from '../../package.json';
import { isDeviceError, messageOf } from '../device/common/errors.js';
import { MAX_TIMEOUT_MS } from '../device/common/waiting.js';
import { ADDRESS_FORMS } from '../device/session/address.js';
import { DEFAULT_TIMEOUT_MS } from '../device/session/session.js';
import { parseSpec } from '../device/session/spec.js';
import { runCode, runPlain, runScript } from './batch.js';
import type { ShellOptions } from './shell.js';
import { Status, statusOfStart } from './status.js';
import type { Shard } from './test/find.js';
import type { TestOptions } from './test/suite.js';

interface Flags {
  readonly target?: string[];
  readonly c?: string[];
  readonly elf?: string;
  readonly svd?: string;
  readonly record?: string;
  readonly timeout: number;
  readonly trace?: true;
  readonly plain?: true;
  readonly dap?: true;
  readonly encoding?: string;
}

interface TestFlags extends Flags {
  readonly filter?: string[];
  readonly bail?: true;
  readonly allowCrash?: true;
  readonly caseTimeout: number;
  readonly junit?: string;
  readonly tap?: true;
  readonly coverage?: string;
  readonly dumps?: string;
  readonly pool?: string[];
  readonly shard?: Shard;
}

const EXAMPLES = `
Examples:
  pmemsh                                   the console, on the built-in mock
  pmemsh -t /dev/ttyACM0,baud=921600       the console, on a board
  pmemsh -t tcp:localhost:3333 check.tcl   a script, through a GDB server
  pmemsh test -t mock:m0 --elf fw.elf .    the tests in this folder, on a simulated Cortex-M0
  pmemsh -t mock -c 'pmem 0 regs'          one command
  pmemsh -c help                           the list of commands

Exit status: 0 success, 1 script error or failed test, 2 wrong usage, 3 target unreachable or link lost, 130 interrupted.`;

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function parseMilliseconds(value: string): number {
  if (/^\d+$/.test(value) && Number(value) <= MAX_TIMEOUT_MS) return Number(value);
  throw new InvalidArgumentError(`Expected milliseconds, from 0 to ${MAX_TIMEOUT_MS}.`);
}

function parsePort(value: string): number {
  if (/^\d+$/.test(value) && Number(value) <= 65535) return Number(value);
  throw new InvalidArgumentError('Expected a port from 0 to 65535. A mock listens on loopback only.');
}

function shellOptions({ target, elf, svd, record, timeout, trace }: Flags): ShellOptions {
  const specs = target ?? (process.env.PMEMSH_TARGET ? [process.env.PMEMSH_TARGET] : []);
  return { targets: specs.map(parseSpec), elf, svd, record, timeoutMs: timeout, trace: trace ?? false };
}

function withShellOptions(command: Command): Command {
  return command
    .option(
      '-t, --target <spec>',
      `a serial port, ${ADDRESS_FORMS.join(', ')} or mock; repeatable (default: $PMEMSH_TARGET)`,
      collect,
    )
    .option('--elf <file>', "the firmware's symbols; a simulator also boots it")
    .option('--svd <file>', "the device's peripheral registers, as CMSIS-SVD")
    .option('--timeout <ms>', 'the default deadline of wait and cmd until', parseMilliseconds, DEFAULT_TIMEOUT_MS)
    .option('--record <file>', 'write a recording, which --target replay:FILE plays back')
    .option('--trace', 'print each packet to standard error, with its time');
}

function parseShard(value: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(value)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Expected I/N with I from 1 to N, such as 2/4.');
}

function withTestOptions(command: Command): Command {
  return withShellOptions(command)
    .option('--filter <pattern>', 'run only the cases whose names hold this glob pattern; repeatable', collect)
    .option('--bail', 'stop at the first failure')
    .option('--allow-crash', 'do not fail for a fault or a non-zero exit that no case has examined')
    .option('--case-timeout <ms>', "the deadline of a case's setup, body and cleanup, each", parseMilliseconds, 60_000)
    .option('--junit <file>', 'write a JUnit XML report')
    .option('--dumps <folder>', 'save a crash dump of the target for each failed case')
    .option('--tap', 'print TAP in place of the usual report')
    .option('--coverage <file>', "write LCOV for the firmware's lines; needs an Arm mock, such as mock:m4")
    .option('--pool <spec>', 'one of several identical boards that share the files among them; repeatable', collect)
    .option('--shard <i/n>', 'run the I-th of N shares of the files', parseShard);
}

/** Options may stand before `test` too. */
function testOptions(paths: string[], command: Command, before: Flags): TestOptions {
  const own = command.opts<TestFlags>();
  const timeout = command.getOptionValueSource('timeout') === 'default' ? before.timeout : own.timeout;
  const given = [...(before.target ?? []), ...(own.target ?? [])];
  const { pool = [], filter: filters = [], caseTimeout: caseTimeoutMs, shard = { index: 1, count: 1 } } = own;
  if (before.c) command.error('error: give test or -c, not both');
  if (given.length > 0 && pool.length > 0) command.error('error: give --target or --pool, not both');
  const targets = given.length + pool.length > 0 ? { target: given } : {};
  const { junit, coverage, dumps, bail = false, allowCrash = false, tap = false } = own;
  const shell = shellOptions({ ...before, ...own, timeout, ...targets });
  return {
    ...shell,
    paths,
    pool: pool.map(parseSpec),
    shard,
    filters,
    caseTimeoutMs,
    bail,
    allowCrash,
    tap,
    junit,
    coverage,
    dumps,
  };
}

/** Does what the arguments say, and returns the exit status. */
export async function runCommandLine(argv: readonly string[]): Promise<number> {
  let status: number = Status.success;
  const program = withShellOptions(new Command('pmemsh'))
    .description('A Tcl debugger console for embedded devices. With no script and no -c, it opens the console.')
    .version(version)
    .argument('[script]', 'a Tcl script to run')
    .argument('[args...]', "the script's argv")
    .option('-c <code>', 'run code and show its result; repeatable, and stops at the first error', collect)
    .option('--plain', 'read commands from standard input as tclsh does: no mock, no shorthand, no results')
    .option('--dap', 'speak the Debug Adapter Protocol on the standard streams, for an editor')
    .option('--encoding <name>', "the script's encoding, in place of detecting it; also -encoding, as in tclsh")
    .addHelpText('after', EXAMPLES)
    .passThroughOptions()
    .showHelpAfterError('See "pmemsh --help".')
    .exitOverride()
    .action(async (script: string | undefined, args: string[], flags: Flags) => {
      if (flags.c && script !== undefined) program.error('error: give a script or -c, not both');
      if (flags.dap && (flags.c || flags.plain || script !== undefined))
        program.error('error: --dap takes no script, -c or --plain; name a script in the launch configuration');
      const options = shellOptions(flags);
      if (flags.dap) status = await (await import('../editor/adapter.js')).runAdapter(options);
      else if (flags.c) status = await runCode(options, flags.c);
      else if (script !== undefined) status = await runScript(options, script, args, flags.encoding);
      else if (flags.plain) status = await runPlain(options);
      else status = await (await import('./console/console.js')).runConsole(options);
    });
  withTestOptions(program.command('test'))
    .description('run test files, each in a fresh interpreter on a reset target')
    .addHelpText('after', '\nExample:\n  pmemsh test -t mock:m0 --elf fw.elf --junit report.xml tests/')
    .argument('<paths...>', 'test files, or folders to search for *.test and *.test.tcl')
    .action(async (paths: string[], _, command: Command) => {
      const options = testOptions(paths, command, program.opts());
      status = await (await import('./test/run.js')).runTests(options);
    });
  program
    .command('ports')
    .description('list serial ports, with USB ids and known probes named')
    .addHelpText('after', '\nExample:\n  pmemsh ports')
    .action(async () => (await import('./ports.js')).printPorts());
  program
    .command('mock')
    .description('serve a mock on loopback, for GDB or any other client')
    .argument('[spec]', 'a mock, such as mock:m0 or mock:m4, with its options', 'mock')
    .addHelpText('after', '\nExample:\n  pmemsh mock mock:m0 --elf fw.elf --listen 3333')
    .requiredOption('--listen <port>', 'the TCP port; 0 takes any free one', parsePort)
    .option('--elf <file>', 'the firmware to boot')
    .option('--svd <file>', "the peripheral registers' reset values, as CMSIS-SVD")
    .action(async (spec: string, own: Pick<Flags, 'elf' | 'svd'> & { listen: number }) => {
      const { elf, svd, listen } = { ...program.opts<Flags>(), ...own };
      status = await (await import('./serve-mock.js')).runMockServer({ ...parseSpec(spec), elf, svd }, listen);
    });

  try {
    await program.parseAsync(argv[2] === '-encoding' ? argv.with(2, '--encoding') : argv);
    return status;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return Status.success;
    if (argv.includes('test')) await (await import('./test/stale-report.js')).invalidateReports(argv, messageOf(error));
    if (error instanceof CommanderError) return Status.usage;
    if (!isDeviceError(error)) throw error;
    process.stderr.write(`${error.message}\n`);
    return statusOfStart(error);
  }
}
