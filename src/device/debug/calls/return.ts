import { isNonTrivial } from '../../arch/calling/convention.js';
import { cortexM } from '../../arch/cortex-m.js';
import type { RegisterInfo } from '../../backend/description.js';
import { DeviceError, isDeviceError, quote } from '../../common/errors.js';
import type { Type } from '../../firmware/types.js';
import { readOnly } from '../../target/capabilities.js';
import type { Core } from '../../target/core.js';
import { NOTHING_SELECTED } from '../../target/selection.js';
import { defaultArgumentType } from '../expression/conversion.js';
import { evaluate } from '../expression/expression.js';
import type { Activation } from '../stack/activation.js';
import { type FoundFrame, findFrame, returnOf } from '../stack/selected-frame.js';
import { assign, type Input } from '../variables/assignment.js';
import { Scope } from '../variables/scope.js';
import { Variable } from '../variables/variable.js';
import { CallStack } from './call-stack.js';
import { resetExecutionState } from './cortex-m.js';
import { functionTypeAt, hasOwnConvention } from './functions.js';
import { Passing } from './passing.js';
import { resultAddressOf } from './result-address.js';

/** A C expression. A structure may also be given as `print` gives it, if the front end can read that. */
export type Result = string | Input;

function refusal({ frame }: FoundFrame, problem: string): DeviceError {
  return new DeviceError('STATE', `cannot return from ${quote(frame.function ?? 'this function')}: ${problem}`);
}

async function callerOf(core: Core, found: FoundFrame): Promise<Activation> {
  const { stack, frame, inner } = found;
  if (core.control.selection.task) throw refusal(found, 'its task is not the running one; use "cmd fin"');
  if (frame.isInlined) throw refusal(found, 'it is inlined; use "cmd fin", or build it with -Og');
  if (frame.pause === 'tail call') throw refusal(found, 'it has ended with a jump; return from the frame before it');
  const caller = await returnOf(stack, frame.activation);
  if (!caller) throw refusal(found, `${stack.problem?.message ?? 'it is the outermost function'}; see "bt"`);
  if ([...inner, frame, caller].some(({ pause }) => pause === 'interrupted'))
    throw refusal(found, 'that would leave a handler in the middle of its exception; use "cmd fin"');
  return caller;
}

/** C has no way to write a structure, so a dict is tried too. The members that it leaves out are 0. */
async function resultOf(scope: Scope, passing: Passing, result: Result, type: Type | undefined): Promise<Variable> {
  const { memory, registers } = scope.access.core;
  try {
    return await evaluate(scope, typeof result === 'string' ? result : result.text);
  } catch (error) {
    const isDict = type?.kind === 'record' && typeof result !== 'string' && /^\s*\w+\s/.test(result.text);
    if (!isDict || !isDeviceError(error, 'USAGE')) throw error;
    const stack = new CallStack(memory, passing, await registers.read(registers.named('sp')));
    const copy = Variable.at(scope, 'the result', type, await stack.push(stack.zeros(type.size)));
    await assign(scope, copy, result);
    return copy;
  }
}

/** Returns what puts the result in its place. */
async function planResult(found: FoundFrame, result: Result): Promise<() => Promise<void>> {
  const { activation } = found.frame;
  const scope = Scope.ofFrame(found.stack, found.frame);
  const passing = new Passing(scope);
  const signature = functionTypeAt(scope.firmware, activation.address);
  const declared = signature?.returns();
  if (declared?.kind === 'opaque' && declared.isVoid)
    throw new DeviceError('USAGE', `${quote(found.frame.function ?? '')} returns void; leave out the value`);
  if (declared && isNonTrivial(declared)) throw refusal(found, 'only the firmware can make a result of its class');
  const value = await resultOf(scope, passing, result, declared);
  const type =
    declared ?? (value.type.kind === 'number' && value.type.size >= 4 ? value.type : defaultArgumentType(value));
  const bytes = await passing.encode(value, type);
  const placement = passing.placeResult(type, signature);
  if (!placement.isIndirect) return () => passing.write(placement, bytes, 0n);
  const address = hasOwnConvention(scope.firmware, activation.address) ? undefined : await resultAddressOf(activation);
  if (address === undefined)
    throw refusal(found, 'where its result goes cannot be told here; return from a breakpoint at its start');
  return () => scope.access.core.memory.write(address, bytes);
}

/** Those that the functions being left have saved, and the stack pointer. */
async function savedRegisters(caller: Activation, passing: Passing): Promise<Map<RegisterInfo, bigint>> {
  const { cache, conventions } = caller;
  const values = new Map<RegisterInfo, bigint>();
  for (const number of [...passing.convention.preserved, conventions.stackPointer]) {
    const location = await caller.locationOf(number);
    const isInPlace =
      location?.kind === 'live' && location.register === (cache.live(number) as typeof location)?.register;
    if (location && !isInPlace) values.set(passing.register(number), await cache.read(location));
  }
  return values;
}

/** Leaves the selected frame's function at once, and any that it has called. Nothing changes unless all of it can. */
export async function returnNow(core: Core, result: Result | undefined, signal?: AbortSignal): Promise<void> {
  const firmware = core.requireFirmware();
  if (!core.target.backend.execution) throw readOnly('return from a function');
  core.control.refuseIfExited();
  const found = await findFrame(core, undefined, signal);
  const passing = new Passing(Scope.ofFrame(found.stack, found.frame));
  const caller = await callerOf(core, found);
  const saved = await savedRegisters(caller, passing);
  const [low, high] = [await found.stack.innermost.stackPointer(), await caller.stackPointer()];
  const giveResult = result === undefined ? undefined : await planResult(found, result);
  await core.control.asOneStep(async () => {
    await giveResult?.();
    for (const [register, value] of saved) await core.registers.write(register, value);
    await core.jump(caller.pc);
    if (core.target.architecture === cortexM) await resetExecutionState(core);
    core.control.select(NOTHING_SELECTED);
    await core.control.dropFrames(low, high);
    return { address: caller.pc, depth: firmware.callsAt({ address: caller.address }).length - 1 };
  });
}
