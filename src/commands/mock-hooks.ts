import { DeviceError, quote } from '../device/common/errors.js';
import { fits, hex } from '../device/common/words.js';
import type { Hooks } from '../device/mock/hooks.js';
import type { MockPin } from '../device/mock/mock-core.js';
import { asInteger } from '../interp/values/numbers.js';
import { text } from '../interp/values/value.js';
import type { CoreCall } from './framework/record.js';
import { runAction } from './pmem/actions.js';

const scripts = new WeakMap<object, string>();

/** The script of an on-read hook. */
export function scriptOf(reader: object | undefined): string | undefined {
  return reader && scripts.get(reader);
}

/** A failure halts the core, and is kept for a command to report. */
async function reporting<T>({ connection }: CoreCall, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (failure) {
    connection.report(failure);
    throw failure;
  }
}

export function setReadHook(call: CoreCall, { readers, lastAnswers }: Hooks, address: number, script: string): void {
  const what = `the on-read of ${hex(address)}`;
  const read = async (): Promise<number> => {
    const result = await runAction(call, 'hook', what, () => call.interp.eval(script));
    const number = asInteger(result);
    if (number === undefined || !fits(BigInt(number), 32))
      throw new DeviceError('USAGE', `${what} gave ${quote(text(result), 60)}; make its result an integer of 32 bits`);
    lastAnswers.set(address, Number(number) >>> 0);
    return Number(number) >>> 0;
  };
  const reader = (): Promise<number> => reporting(call, read);
  scripts.set(reader, script);
  lastAnswers.delete(address);
  if (script.trim() === '') readers.delete(address);
  else readers.set(address, reader);
}

/** Calls the command with one more word. Undefined for an empty command. */
function caller(call: CoreCall, what: string, command: string): ((word: string) => Promise<void>) | undefined {
  if (command.trim() === '') return undefined;
  return async (word) => {
    await reporting(call, () => runAction(call, 'hook', what, () => call.interp.eval(`${command.trimEnd()} ${word}`)));
  };
}

export function setWriteHook(call: CoreCall, { writers }: Hooks, address: number, command: string): void {
  const write = caller(call, `the on-write of ${hex(address)}`, command);
  if (write) writers.set(address, (value) => write(hex(value)));
  else writers.delete(address);
}

export function setPinHook(call: CoreCall, pin: MockPin, name: string, command: string): void {
  const changed = caller(call, `the on-pin of ${name}`, command);
  pin.listen(changed && ((level) => changed(String(level))));
}
