import { At, Tag } from './dwarf/constants.js';
import type { Entry } from './dwarf/entry.js';
import { registerNamedBy } from './dwarf/expression.js';
import { linkNameOf } from './dwarf/names.js';
import type { Firmware } from './firmware.js';
import { entryPointOf } from './sites.js';

// Optimising compilers describe each call. That recovers arguments that the callee has since overwritten, and
// the frames of tail calls.

interface CallSite {
  readonly entry: Entry;
  readonly returnAddress: bigint;
}

const MAX_TAIL_CALLS = 1000;

/** The calls in the function that holds an address. */
function callSitesAround({ dwarf }: Firmware, address: bigint): CallSite[] {
  const sites: CallSite[] = [];
  dwarf.ownerOf(address)?.subprogram?.walk((entry) => {
    if (entry.tag !== Tag.callSite && entry.tag !== Tag.gnuCallSite) return;
    const returnAddress = entry.address(At.callReturnPc) ?? entry.address(At.lowPc);
    if (returnAddress !== undefined) sites.push({ entry, returnAddress });
  });
  return sites;
}

export function callSiteAt(firmware: Firmware, returnAddress: bigint): CallSite | undefined {
  return callSitesAround(firmware, returnAddress - 1n).find((site) => site.returnAddress === returnAddress);
}

/** The first instruction of the function that is called, unless that is through a pointer. */
export function calleeOf({ symbols }: Firmware, { entry }: CallSite): bigint | undefined {
  const callee = entry.reference(At.callOrigin) ?? entry.reference(At.origin);
  if (!callee) return undefined;
  const named = symbols.matching(linkNameOf(callee) ?? '');
  return (
    entryPointOf(callee) ?? (named.length > 1 ? named.find(({ binding }) => binding !== 'local') : named[0])?.address
  );
}

/**
 * The tail calls by which the function at `from` came to the one at `to`, outermost first. Undefined unless there is
 * exactly one way.
 */
export function tailCallsBetween(firmware: Firmware, from: bigint, to: bigint): CallSite[] | undefined {
  const ways: CallSite[][] = [];
  let budget = MAX_TAIL_CALLS;
  const search = (start: bigint | undefined, way: CallSite[]): void => {
    if (start === undefined || --budget < 0) budget = -1;
    else if (start === to && way.length > 0) ways.push(way);
    else
      for (const site of callSitesAround(firmware, start)) {
        const isTailCall = site.entry.has(At.tailCall) || site.entry.has(At.gnuTailCall);
        if (isTailCall && !way.some(({ entry }) => entry.is(site.entry)))
          search(calleeOf(firmware, site), [...way, site]);
      }
  };
  search(from, []);
  return ways.length === 1 && budget >= 0 ? ways[0] : undefined;
}

/** An expression, over the caller's frame, for what it passed in a register or for a parameter. */
export function argumentAt({ elf }: Firmware, { entry }: CallSite, which: number | Entry): Buffer | undefined {
  const parameter = entry.children.find((child) => {
    if (typeof which !== 'number') return which.is(child.reference(At.callParameter) ?? child.reference(At.origin));
    const location = child.block(At.location);
    return location && registerNamedBy(location, elf) === which;
  });
  return parameter?.block(At.callValue) ?? parameter?.block(At.gnuCallValue);
}
