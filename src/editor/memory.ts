import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { DeviceError, isDeviceError, quote } from '../device/common/errors.js';
import { hex } from '../device/common/words.js';
import type { Core } from '../device/target/core.js';
import type { Handlers } from './client.js';
import type { Debuggee } from './debuggee.js';
import type { Stops } from './stops.js';

/** The editor asks again for the rest. */
const MAX_READ_BYTES = 2 ** 20;

export function addressOf(reference: string, offset = 0): bigint {
  if (/^(?:0x[\da-f]+|\d+)$/i.test(reference) && Number.isSafeInteger(offset))
    return BigInt(reference) + BigInt(offset);
  throw new DeviceError('USAGE', `${quote(`${reference}`)} is no address; write one such as 0x20000000`);
}

/** As much as there is before memory ends. */
async function readWhatThereIs({ memory }: Core, address: bigint, count: number, signal: AbortSignal): Promise<Buffer> {
  const pieces: Buffer[] = [];
  for (let done = 0, size = memory.maxTransfer; done < count && size > 0 && address >= 0n; )
    try {
      const piece = await memory.read(address + BigInt(done), Math.min(size, count - done), signal);
      pieces.push(piece);
      done += piece.length;
    } catch (error) {
      if (!isDeviceError(error, 'MEMORY')) throw error;
      size = Math.min(size, count - done) >> 1;
    }
  return Buffer.concat(pieces);
}

/** The protocol names no core for memory, so it is the first one's. */
export function memoryHandlers(debuggee: Debuggee, stops: Stops): Handlers {
  const core = debuggee.firstCore;
  const reach = <T>(name: string, work: () => Promise<T>): Promise<T> =>
    stops.hold(() => debuggee.run(core, name, core.memory.worksWhileRunning ? 'memory' : 'pause', work));
  return {
    async readMemory({ memoryReference, offset, count }: Dap.ReadMemoryArguments, signal): Promise<object> {
      const address = addressOf(memoryReference, offset);
      const wanted = Math.min(count, MAX_READ_BYTES);
      const bytes = await reach('get', () => readWhatThereIs(core, address, wanted, signal));
      return { address: hex(address), data: bytes.toString('base64'), unreadableBytes: wanted - bytes.length };
    },
    async writeMemory({ memoryReference, offset, data }: Dap.WriteMemoryArguments): Promise<object> {
      const bytes = Buffer.from(data, 'base64');
      await reach('put', () => core.memory.write(addressOf(memoryReference, offset), bytes, debuggee.signal));
      await stops.afterChange();
      return { bytesWritten: bytes.length };
    },
  };
}
