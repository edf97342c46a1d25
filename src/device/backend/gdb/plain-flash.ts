import type { Flash } from '../backend.js';
import type { Refusal } from '../refusal.js';
import type { Stub } from './stub.js';

/** For a simulator that calls its code memory flash, and writes it like RAM. */
export function plainFlashOf(stub: Stub): Flash {
  const { maxTransfer } = stub;
  return {
    async erase(address, length): Promise<Refusal | undefined> {
      for (let done = 0; done < length; done += maxTransfer) {
        const blank = Buffer.alloc(Math.min(maxTransfer, length - done), 0xff);
        const refusal = await stub.writeMemory(address + BigInt(done), blank);
        if (refusal) return refusal;
      }
      return undefined;
    },
    writeSize: (bytes) => Math.min(bytes.length, maxTransfer),
    write: (address, bytes) => stub.writeMemory(address, bytes),
    finish: async () => undefined,
  };
}
