import { conventionsOf } from '../../arch/conventions.js';
import { DeviceError } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import type { Row } from '../../firmware/dwarf/line-program.js';
import { rangesOf } from '../../firmware/dwarf/ranges.js';
import type { Call, Firmware, Site } from '../../firmware/firmware.js';
import { holds, type Range } from '../../firmware/lookup.js';
import { afterPrologue, noDebugInfo, ownerOfLine, siteAtDepth } from '../../firmware/sites.js';
import type { Core } from '../../target/core.js';
import type { Stop } from '../../target/stop.js';
import { currentSite } from '../position.js';
import { findFrame } from '../stack/selected-frame.js';
import { StepInterrupted, StepPlan } from './step-plan.js';

export type SourceStep = 'line' | 'next' | 'fin';

/** Outermost first. */
function callsAt(firmware: Firmware, site: Site): Call[] {
  return firmware.callsAt(site).reverse();
}

function bodyAt({ dwarf, symbols }: Firmware, address: bigint): Range[] {
  const subprogram = dwarf.ownerOf(address)?.subprogram;
  const extent = symbols.extentAt(address);
  return subprogram ? rangesOf(subprogram) : extent ? [extent] : [];
}

/** Where a step from `origin` ends, if it does at this address. An inlined call counts as a call. */
function endAt(firmware: Firmware, origin: readonly Call[], address: bigint, entersCalls: boolean): Site | undefined {
  // An inlined call may have lost all its code, and left only its rows.
  const made = firmware.lines.at(address);
  const hasCode = (each: Row): boolean =>
    !origin[0]?.scopes[0] ||
    (each.file === made?.file && each.line === made.line) ||
    ownerOfLine(firmware, address, each) !== undefined;
  const row = firmware.lines.statementsAt(address).findLast(hasCode);
  if (!row) return undefined;
  const owner = ownerOfLine(firmware, address, row)?.depth;
  const calls = callsAt(firmware, { address, depth: owner, source: row });
  let depth = 0;
  while (calls[depth + 1]?.scopes[0]?.is(origin[depth + 1]?.scopes[0])) depth++;
  const isNewLine = calls[depth]?.line !== origin[depth]?.line || calls[depth]?.file !== origin[depth]?.file;
  if (!isNewLine && !(entersCalls && ++depth < calls.length)) return undefined;
  return { address, depth, source: depth === calls.length - 1 ? row : undefined };
}

async function stepLine(core: Core, plan: StepPlan, entersCalls: boolean): Promise<Site> {
  const firmware = core.requireFirmware();
  if (!firmware.hasDebugInfo) throw noDebugInfo(firmware, 'lines to step by');
  const start = await currentSite(core);
  let { address } = start;
  let origin = callsAt(firmware, start);
  if (!firmware.lines.current(address))
    throw new DeviceError('STATE', `no source line is known for ${hex(address)}; use "cmd stp" or "cmd fin"`);
  // The core may stand at the first instruction of an inlined call, and so enter it without moving.
  const [caller] = firmware.callsAt({ address, depth: origin.length - 1 });
  if (entersCalls && firmware.callsAt({ address }).length > origin.length && caller.line === origin.at(-1)?.line)
    return siteAtDepth(firmware, address, origin.length);
  for (;;) {
    const end = (at: bigint): Site | undefined => endAt(firmware, origin, at, entersCalls);
    const outcome = await plan.advance({
      body: bodyAt(firmware, address),
      entersCalls,
      isReached: (at) => end(at) !== undefined,
    });
    address = await core.pc();
    if (outcome === 'entered') {
      const ready = afterPrologue(firmware, address);
      const goal = { body: bodyAt(firmware, address), entersCalls: false, isReached: (at: bigint) => at === ready };
      const isInside = ready === address || (await plan.advance(goal)) === 'reached';
      return { address: await core.pc(), depth: isInside ? 0 : undefined };
    }
    // Back in the caller, the line of the call has yet to be finished.
    if (outcome === 'returned') origin = callsAt(firmware, { address: address - 1n });
    const site = firmware.lines.current(address) ? end(address) : { address };
    if (site) return site;
  }
}

/** Out of the selected frame, with its function's result. */
async function stepOutOfCall(core: Core, plan: StepPlan, signal: AbortSignal): Promise<Site & Pick<Stop, 'value'>> {
  const firmware = core.requireFirmware();
  const { stack, frame, inner } = await findFrame(core, undefined, signal);
  const { activation } = frame;
  const inlined = frame.isInlined && frame.pause !== 'tail call' ? frame.scopes[0] : undefined;
  if (!inlined) {
    const readResult = await (await import('../calls/returned-value.js')).expectResult(activation);
    const { pc, address } = await plan.finish(stack, activation);
    return { address: pc, depth: firmware.callsAt({ address }).length - 1, value: await readResult() };
  }
  const callee = inner.findLast((each) => each.activation !== activation);
  if (callee) await plan.finish(stack, callee.activation);
  else if (activation.pause !== 'halted')
    throw new DeviceError('STATE', 'the frame is inlined in a task that is not running; finish the frame after it');
  const code = rangesOf(inlined);
  const outcome =
    callee && !holds(code, activation.pc)
      ? 'reached'
      : await plan.advance({
          body: bodyAt(firmware, activation.address),
          entersCalls: false,
          isReached: (at) => !holds(code, at),
        });
  const level = callsAt(firmware, { address: activation.address }).findIndex(({ scopes }) => inlined.is(scopes[0]));
  return { address: await core.pc(), depth: outcome === 'reached' ? level - 1 : undefined };
}

/** A breakpoint, a watchpoint or a fault on the way ends it there. Running out of time halts the core, and is an error. */
export async function stepBySource(
  core: Core,
  kind: SourceStep,
  timeoutMs: number,
  signal: AbortSignal,
): Promise<void> {
  if (kind !== 'line' && !conventionsOf(core.requireFirmware().elf))
    throw new DeviceError('UNSUPPORTED', 'this architecture\'s stack cannot be unwound; use "cmd line" or "cmd until"');
  const plan = new StepPlan(core, timeoutMs, signal);
  await core.control.asOneStep(async () => {
    try {
      return await (kind === 'fin' ? stepOutOfCall(core, plan, signal) : stepLine(core, plan, kind === 'line'));
    } catch (error) {
      if (error instanceof StepInterrupted) return undefined;
      throw error;
    }
  });
}
