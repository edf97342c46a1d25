import { DeviceError, quote } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { readOnly } from '../../target/capabilities.js';
import type { Core } from '../../target/core.js';
import type { Callee, CallFunction } from '../expression/evaluator.js';
import { evaluate } from '../expression/expression.js';
import { Scope } from '../variables/scope.js';
import type { Variable } from '../variables/variable.js';
import { CallStack } from './call-stack.js';
import { hasOwnConvention } from './functions.js';
import { Passing } from './passing.js';
import { RunningCall, type TimeLimit } from './running-call.js';

function checkCallable(core: Core, { name, address }: Callee): void {
  const firmware = core.requireFirmware();
  if (!core.target.backend.execution) throw readOnly('call a function');
  core.control.refuseIfExited();
  if (address === 0n && !firmware.code.startsFunction(address))
    throw new DeviceError('USAGE', `${quote(name)} is a null pointer; check that it has been set`);
  if (hasOwnConvention(firmware, address))
    throw new DeviceError(
      'UNSUPPORTED',
      `the compiler has changed the parameters of ${quote(name)} at ${hex(address)}; build it with -Og, or without "static"`,
    );
}

/** Lets the expressions of one scope call the firmware. Together the calls get `timeoutMs`. */
export function callsIn(scope: Scope, timeoutMs: number, signal?: AbortSignal): CallFunction {
  const { core } = scope.access;
  const limit: TimeLimit = { ms: timeoutMs, deadline: core.target.clock.now() + timeoutMs, signal };
  let stack: CallStack | undefined;
  return async (callee, values) => {
    checkCallable(core, callee);
    await core.control.requireHalted();
    const passing = new Passing(scope);
    stack ??= new CallStack(core.memory, passing, await core.registers.read(core.registers.named('sp')));
    const prepared = await stack.prepare(callee, values);
    return core.control.runUnseen(async () => {
      const call = await RunningCall.begin(core, callee, prepared.stackPointer, limit);
      return call.run(
        async () => {
          for (const [placement, bytes] of prepared.values)
            await passing.write(placement, bytes, prepared.stackPointer);
        },
        () => passing.readResult(callee.type.returns(), prepared.result, prepared.resultAddress),
      );
    });
  };
}

/** Evaluates an expression in the selected frame, and runs the functions that it calls. */
export async function evaluateWithCalls(
  core: Core,
  source: string,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<Variable> {
  core.requireFirmware();
  const scope = await Scope.of(core, undefined, signal);
  return evaluate(scope, source, callsIn(scope, timeoutMs, signal));
}
