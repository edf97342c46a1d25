import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { hex } from '../device/common/words.js';
import { setWatchpoint } from '../device/debug/breakpoints/watchpoints.js';
import { evaluate } from '../device/debug/expression/expression.js';
import type { Extent } from '../device/debug/locations.js';
import { Scope } from '../device/debug/variables/scope.js';
import type { Setup } from '../device/target/breakpoint-table.js';
import type { Core } from '../device/target/core.js';
import { isRefusal } from './errors.js';

/** What can be watched. `name` is a C expression for it. */
export interface Data extends Extent {
  readonly name?: string;
}

/** A data id is an expression if that alone finds the data, and otherwise this: the address, the size and the name. */
const FIXED = /^@(0x[\da-f]+),(\d+),(.*)$/s;

async function locateStatic(core: Core, name: string): Promise<Extent> {
  const variable = await evaluate(Scope.statics(core), name);
  return { address: await variable.pointer().targetAddress(), size: variable.type.size };
}

/** One on a static variable follows it into new firmware, and into the next session. */
export async function offerDataBreakpoint(
  core: Core,
  data: Data | undefined,
): Promise<Dap.DataBreakpointInfoResponse['body']> {
  if (!data?.size) return { dataId: null, description: 'it has no address in memory, so it cannot be watched' };
  const { name = '', address, size } = data;
  const found = await locateStatic(core, name).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
    return undefined;
  });
  const canPersist = found?.address === address && found.size === size;
  return {
    dataId: canPersist ? name : `@${hex(address)},${size},${name}`,
    description: name || hex(address),
    accessTypes: ['write', 'read', 'readWrite'],
    canPersist,
  };
}

export function setDataBreakpoint(
  core: Core,
  { dataId, accessType = 'write' }: Dap.DataBreakpoint,
  setup: Setup,
): Promise<void> {
  const [, address, size, name = dataId] = FIXED.exec(dataId) ?? [];
  const locate = async (): Promise<Extent> =>
    address === undefined ? locateStatic(core, name) : { address: BigInt(address), size: Number(size) };
  const on = accessType === 'readWrite' ? 'access' : accessType;
  return setWatchpoint(
    core,
    core.watchpoints.nextFree,
    { name: name || undefined, locate, on, isResolved: true },
    setup,
  );
}
