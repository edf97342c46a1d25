import { callingConventionOf } from '../../arch/calling/index.js';
import type { Datum } from '../../common/datum.js';
import { isDeviceError } from '../../common/errors.js';
import { optional } from '../../common/optional.js';
import { Unavailable } from '../../firmware/dwarf/operand-stack.js';
import type { Activation } from '../stack/activation.js';
import { readOrNote } from '../variables/reading.js';
import { Scope } from '../variables/scope.js';
import { functionTypeAt, givesBackResultAddress, hasOwnConvention } from './functions.js';
import { Passing } from './passing.js';
import { resultAddressOf } from './result-address.js';

type ReadResult = () => Promise<Datum | undefined>;

const NONE: ReadResult = async () => undefined;

/**
 * For a call that is under way. Returns what reads its result, once it has just returned. That is undefined if there is
 * none, or if it cannot be known.
 */
export async function expectResult(activation: Activation): Promise<ReadResult> {
  const { address, cache } = activation;
  const { core } = cache;
  const { clock } = core.target;
  const firmware = core.requireFirmware();
  const signature = functionTypeAt(firmware, address);
  const type = signature?.returns();
  const scope = Scope.at(core, { address }, cache.signal);
  if (!type?.size || hasOwnConvention(firmware, address) || !callingConventionOf(firmware.elf, scope.model))
    return NONE;
  const passing = new Passing(scope);
  const result = passing.placeResult(type, signature);
  const read = (find: () => Promise<bigint | undefined>): ReadResult => {
    return () => optional(clock, () => readOrNote(async () => passing.readResult(type, result, await find())));
  };
  if (!result.isIndirect) return read(async () => undefined);
  if (givesBackResultAddress(firmware, address)) return read(() => passing.readRegister(result.pieces[0]));
  const known = await optional(clock, () => resultAddressOf(activation)).catch((error: unknown) => {
    if (!(error instanceof Unavailable || isDeviceError(error, 'MEMORY', 'UNSUPPORTED'))) throw error;
  });
  return known === undefined ? NONE : read(async () => known);
}
