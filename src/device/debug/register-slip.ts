import { DeviceError, quote } from '../common/errors.js';
import type { Core } from '../target/core.js';

/** For a name that is no symbol, if it is a register's, as in `rd sp`. */
export function takenForRegister({ registers }: Core, name: string): DeviceError | undefined {
  if (!registers.find(name)) return undefined;
  return new DeviceError('USAGE', `no symbol ${quote(name)}; for the register's value, write [pmem CORE reg ${name}]`);
}
