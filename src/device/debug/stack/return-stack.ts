import { sizeOf } from '../../backend/description.js';
import { DeviceError } from '../../common/errors.js';
import type { Registers } from '../../target/registers.js';

const FEATURE = 'org.pmemsh.rstack';

export interface ReturnStack {
  /** Outermost first. */
  readonly addresses: readonly bigint[];
  /** Of one address, in bytes. */
  readonly size: number;
  /** Why unwinding found no more of them, if it ended early. */
  readonly problem?: string | undefined;
}

/** The return stack of a core that keeps one in hardware and shows it as registers; undefined for any other. */
export async function hardwareReturnStack(registers: Registers): Promise<ReturnStack | undefined> {
  if (registers.find('rs_depth')?.feature !== FEATURE) return undefined;
  const depth = await registers.read(registers.named('rs_depth'));
  const addresses: bigint[] = [];
  for (let level = 0; level < depth; level++) {
    const entry = registers.find(`rs${level}`);
    if (!entry)
      throw new DeviceError(
        'STATE',
        `rs_depth is ${depth}, but the return stack has ${level} entries; try "cmd reset"`,
      );
    addresses.push(await registers.read(entry));
  }
  return { addresses, size: sizeOf(registers.find('rs0') ?? registers.named('pc')) };
}
