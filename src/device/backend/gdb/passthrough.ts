import { DeviceError, quote } from '../../common/errors.js';
import type { Passthrough } from '../backend.js';
import { type GdbCore, invalidateRegisters } from './core.js';
import type { Stub } from './stub.js';

const RESUME = /^(?:bc$|[cC][\da-fA-F;]*$|vCont(?:;.*)?;[cC])/;

function inspect(payload: string): { dropsBreakpoints: boolean } {
  if (RESUME.test(payload))
    throw new DeviceError('USAGE', `${quote(payload)} would resume the core behind the debugger's back; use "cmd run"`);
  if (/[$#]|[^\0-\xff]/.test(payload))
    throw new DeviceError(
      'USAGE',
      'a packet holds only bytes, and neither $ nor #; give just the payload, and write those two as }\\x04 and }\\x03',
    );
  // Some stubs take `?` for a new client.
  return { dropsBreakpoints: payload === '?' };
}

/** `monitor` and `packet`. Either may change any register. */
export function passthroughTo(stub: Stub, cores: readonly GdbCore[]): Passthrough {
  return {
    inspect,
    monitor(line): ReturnType<Stub['monitor']> {
      invalidateRegisters(cores);
      return stub.monitor(line);
    },
    send(payload): Promise<string> {
      invalidateRegisters(cores);
      stub.forgetSelection();
      return stub.channel.request(payload, { mayReplyWithStop: true });
    },
  };
}
