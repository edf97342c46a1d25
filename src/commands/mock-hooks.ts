import { DeviceError, quote } from '../device/common/errors.js';
import { fits, hex } from '../device/common/words.js';
import type { Hooks } from '../device/mock/hooks.js';
import { asInteger } from '../interp/values/numbers.js';
import { text } from '../interp/values/value.js';
import type { CoreCall } from './framework/record.js';
import { runAction } from './pmem/actions.js';

/** A failure halts the core, and is kept for a command to report. */
async function reporting<T>({ connection }: CoreCall, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (failure) {
    connection.report(failure);
    throw failure;
  }
}

export function setReadHook(call: CoreCall, { readers }: Hooks, address: number, script: string): void {
  const what = `the on-read of ${hex(address)}`;
  const read = async (): Promise<number> => {
    const result = await runAction(call, 'hook', what, () => call.interp.eval(script));
    const number = asInteger(result);
    if (number !== undefined && fits(BigInt(number), 32)) return Number(number) >>> 0;
    throw new DeviceError('USAGE', `${what} gave ${quote(text(result), 60)}; make its result an integer of 32 bits`);
  };
  if (script.trim() === '') readers.delete(address);
  else readers.set(address, () => reporting(call, read));
}

export function setWriteHook(call: CoreCall, { writers }: Hooks, address: number, command: string): void {
  const what = `the on-write of ${hex(address)}`;
  const write = async (value: number): Promise<void> => {
    await runAction(call, 'hook', what, () => call.interp.eval(`${command.trimEnd()} ${hex(value)}`));
  };
  if (command.trim() === '') writers.delete(address);
  else writers.set(address, (value) => reporting(call, () => write(value)));
}
