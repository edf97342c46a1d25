import { DeviceError, quote } from '../common/errors.js';
import type { Core } from '../target/core.js';

/** For a name that is unknown as a `noun`, if it is a register's, as in `rd sp` or GDB's `$pc`. */
export function takenForRegister({ registers }: Core, name: string, noun: string): DeviceError | undefined {
  const bare = name.replace(/^\$/, '');
  if (!registers.find(bare)) return undefined;
  return new DeviceError('USAGE', `no ${noun} ${quote(name)}; for the register's value, write [pmem CORE reg ${bare}]`);
}
