import { DeviceError, fileError } from '../device/common/errors.js';
import { parseSpec, type TargetSpec } from '../device/session/spec.js';
import type { ShellOptions } from '../shell/shell.js';

/** What `launch` or `attach` was given. */
export interface Configuration {
  readonly isAttach: boolean;
  readonly spec: TargetSpec;
  readonly load: boolean;
  /** Show what the firmware prints over RTT, if it has that. */
  readonly rtt: boolean;
  /** Undefined for the default, and empty for none. */
  readonly stopAt: string | undefined;
  readonly script: string | undefined;
  /** Run without debugging. */
  readonly noDebug: boolean;
}

/** The command line's flags are the defaults. This also moves to `cwd`, where relative paths begin. */
export function configure(
  isAttach: boolean,
  args: Readonly<Record<string, unknown>>,
  flags: ShellOptions,
): Configuration {
  const checked = <T>(name: string, type: string, expected: string): T | undefined => {
    const value = args[name] ?? undefined;
    if (value === undefined || typeof value === type) return value as T | undefined;
    throw new DeviceError('USAGE', `"${name}" is ${JSON.stringify(value)}; in the configuration, make it ${expected}`);
  };
  const string = (name: string): string | undefined => checked(name, 'string', 'a string');
  const flag = (name: string): boolean | undefined => checked(name, 'boolean', 'true or false');
  const [target, cwd] = [string('target'), string('cwd')];
  const spec = target ? parseSpec(target) : flags.targets[0];
  if (!spec)
    throw new DeviceError('USAGE', 'the configuration has no "target"; give one, such as "/dev/ttyACM0" or "mock:m4"');
  try {
    if (cwd) process.chdir(cwd);
  } catch (error) {
    throw fileError('enter', cwd ?? '', error);
  }
  return {
    isAttach,
    spec: { ...spec, elf: string('elf') || flags.elf, svd: string('svd') || flags.svd },
    load: flag('load') ?? true,
    rtt: flag('rtt') ?? true,
    stopAt: string('stopAt'),
    script: string('script') || undefined,
    noDebug: flag('noDebug') ?? false,
  };
}
