import type { BreakpointSites } from '../breakpoint-sites.js';
import type { Processor } from './processor.js';

/** On x86 a breakpoint instruction stops the core after itself, and a simple stub leaves the pc there. */
export interface BreakOffset {
  readonly bytes: bigint;
  /** The stub does so for its own software breakpoints too, and not only for our patches. */
  readonly includesSoftware: boolean;
}

/** After a trap that ended a run: moves the pc back to the breakpoint, so that its instruction is not skipped. */
export async function rewindToBreakpoint(
  processor: Processor,
  sites: BreakpointSites,
  { bytes, includesSoftware }: BreakOffset,
): Promise<void> {
  const instructions = sites.all.filter(({ type }) => type === 'patch' || (includesSoftware && type === 'software'));
  if (bytes === 0n || instructions.length === 0) return;
  const pc = await processor.pc();
  const site = instructions.find(({ address }) => address + bytes === pc);
  if (site) await processor.registers.write(processor.registers.named('pc'), site.address);
}
