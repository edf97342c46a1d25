import { cortexM } from '../../arch/cortex-m.js';
import type { Datum } from '../../common/datum.js';
import { isDeviceError } from '../../common/errors.js';
import { ifRecorded, optional } from '../../common/optional.js';
import { decodeWord } from '../../common/words.js';
import type { Section } from '../../firmware/elf/elf.js';
import type { Choices, Setup, Watched } from '../../target/breakpoint-table.js';
import type { Core } from '../../target/core.js';
import { evaluate } from '../expression/expression.js';
import type { Extent } from '../locations.js';
import { readOrNote } from '../variables/reading.js';
import { Scope } from '../variables/scope.js';
import type { Variable } from '../variables/variable.js';
import { frameHolding } from './watched-frame.js';

export interface WatchRequest {
  /** The LOC as the user wrote it, unless that is a number. */
  readonly name: string | undefined;
  /** Resolves it with the current symbols. */
  locate(): Promise<Extent>;
  /** `locate` knows which variable of that name is meant, so a local does not hide it. */
  readonly isResolved?: boolean;
  readonly size?: number | undefined;
  readonly on: 'write' | 'read' | 'access';
}

const DEFAULT_SIZE = 4;
/** A value is read at each resume and each hit, so a larger one is left out. */
const MAX_VALUE_BYTES = 4096;
const CORTEX_PERIPHERALS = 0x40000000n;
const NEAR = 2n ** 24n;

/** What the expression names or points to. Undefined for a LOC that is no such thing, as `buffer+3` may not be. */
async function variableNamed(
  core: Core,
  source: string,
  isWanted: (variable: Variable) => boolean,
): Promise<Variable | undefined> {
  try {
    const scope = await Scope.of(core, undefined);
    const value = await evaluate(scope, source);
    const variable = isWanted(value) || value.type.kind !== 'pointer' ? value : await value.element(0n);
    return isWanted(variable) ? variable : undefined;
  } catch (error) {
    if (isDeviceError(error, 'LINK', 'TIMEOUT') || !isDeviceError(error)) throw error;
    return undefined;
  }
}

/** A local hides a global of the same name, which the symbol table alone would give. */
async function localNamed(core: Core, name: string): Promise<Extent | undefined> {
  if (!/^\w+$/.test(name) || !core.firmware?.symbols.matching(name).length) return undefined;
  const scope = await Scope.of(core, undefined);
  const local = scope.names.locals().has(name) ? await scope.named(name) : undefined;
  return local && { address: await local.pointer().targetAddress(), size: local.type.size };
}

/** Bytes of no known type are an unsigned integer if they have the size of one, and otherwise a list. */
async function readUntyped({ memory }: Core, address: bigint, size: number): Promise<Datum | undefined> {
  try {
    const bytes = await memory.read(address, size);
    return [1, 2, 4, 8].includes(size) ? decodeWord(bytes, memory.order) : [...bytes].map(BigInt);
  } catch (error) {
    if (isDeviceError(error, 'MEMORY')) return undefined;
    throw error;
  }
}

/** Reading one may change it, as by taking a byte from a UART. Memory lies near the firmware's sections. */
function mayBePeripheral({ target, firmware }: Core, address: bigint): boolean {
  const isCortexRam = target.architecture === cortexM && address < CORTEX_PERIPHERALS;
  const isNear = ({ isAllocated, address: start }: Section): boolean =>
    isAllocated && address > start - NEAR && address < start + NEAR;
  return target.architecture.isPeripheral(address) || (!isCortexRam && firmware?.elf.sections.some(isNear) === false);
}

async function watchedAt(core: Core, given: string | undefined, address: bigint, size: number): Promise<Watched> {
  const { clock } = core.target;
  const { symbol, offset, name: symbolName } = core.firmware?.symbols.at(address) ?? {};
  const name = given ?? (symbol?.kind === 'object' && offset === 0 && symbol.size === size ? symbolName : undefined);
  if (size > MAX_VALUE_BYTES || mayBePeripheral(core, address)) return { name, read: async () => undefined };
  const isWanted = (variable: Variable): boolean => variable.type.size === size && variable.address === address;
  const variable = name === undefined ? undefined : await optional(clock, () => variableNamed(core, name, isWanted));
  const read = (): Promise<Datum | undefined> =>
    variable ? readOrNote(async () => variable) : readUntyped(core, address, size);
  return { name, read: () => optional(clock, read) };
}

/** The first release watched 4 bytes of a variable whose symbol has no type, and its recordings have to play. */
async function wasRecordedWithDefaultSize(
  { target, firmware }: Core,
  address: bigint,
  size: number,
  type: WatchRequest['on'],
): Promise<boolean | undefined> {
  if (size === DEFAULT_SIZE || firmware?.symbols.at(address)?.symbol.kind !== 'label') return false;
  const site = { type, address, size: DEFAULT_SIZE };
  return ifRecorded(target.clock, async () => {
    if (await target.sites.acquire(site)) return false;
    await target.sites.release(site);
    return true;
  });
}

/** Sets or replaces a slot. One on a local variable is removed when the variable's function returns. */
export async function setWatchpoint(
  core: Core,
  slot: number,
  { name, locate, isResolved, size: givenSize, on }: WatchRequest,
  setup: Setup,
): Promise<void> {
  const { watchpoints, target, firmware } = core;
  const place = async (): Promise<Choices[]> => {
    const local =
      name === undefined || isResolved ? undefined : await optional(target.clock, () => localNamed(core, name));
    const { address, size: whole = DEFAULT_SIZE } = local ?? (await locate());
    const size = givenSize ?? ((await wasRecordedWithDefaultSize(core, address, whole, on)) ? DEFAULT_SIZE : whole);
    const [site] = core.watchpointAt(address, size, on);
    return [[{ ...site, watched: await watchedAt(core, name, address, size) }]];
  };
  const watchpoint = await watchpoints.set(slot, place, setup);
  const { address } = watchpoint.sites[0];
  const isStatic = name === undefined || firmware?.symbols.at(address)?.name === /\w+/.exec(name)?.[0];
  if (!isStatic) watchpoint.frame = await frameHolding(core, address);
}
