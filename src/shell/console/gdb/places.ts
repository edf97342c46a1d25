// GDB's ways to name an address or a line, as pmemsh's.
import { hex } from '../../../device/common/words.js';
import type { Place } from '../../../device/firmware/firmware.js';
import type { GdbCall } from './call.js';
import { usageError } from './command.js';

/** The value of an expression as an address. Unlike in a LOC, a pointer stands for what it points to. */
export async function addressOf(call: GdbCall, source: string): Promise<bigint> {
  if (/^0x[\da-f]+$/i.test(source)) return BigInt(source);
  const { evaluate } = await import('../../../device/debug/expression/expression.js');
  const { decayed } = await import('../../../device/debug/expression/conversion.js');
  return call.inScope('print', 'memory', async (scope) => {
    const value = decayed(await evaluate(scope, source));
    if (value.type.kind === 'record') return value.pointer().targetAddress();
    if (value.type.kind === 'pointer') return value.targetAddress();
    return BigInt.asUintN(value.type.size * 8, await value.integer());
  });
}

export async function selectedPlace(call: GdbCall): Promise<Place & { readonly pc: bigint }> {
  return call.onTarget('frame', 'halted', async (core) =>
    core.firmware
      ? (await (await import('../../../device/debug/stack/selected-frame.js')).findFrame(core)).frame
      : { pc: await core.pc() },
  );
}

/** A bare line number is in the file that was listed last, or else in that of the frame. */
async function lineLoc(call: GdbCall, sign: string, number: number): Promise<string> {
  const listed = sign ? undefined : (await import('../../../commands/pmem/source-listing.js')).lastListing(call.core);
  const { file, line = 0 } = listed ? { file: listed.file, line: 0 } : await selectedPlace(call);
  if (!file) throw usageError(`no source file is known here; write FILE:${number}, or *${number} for an address`);
  return `${file}:${sign === '+' ? line + number : sign === '-' ? Math.max(1, line - number) : number}`;
}

/** Also takes `*EXPR`, `42`, `+2`, and nothing for where the frame is. */
export async function locOf(call: GdbCall, spec: string): Promise<string> {
  if (spec === '') return hex((await selectedPlace(call)).pc);
  if (spec.startsWith('*')) {
    const address = await addressOf(call, spec.slice(1).trim());
    return hex(call.core.firmware?.elf.codeAddress(address) ?? address);
  }
  const [, sign = '', digits] = /^([+-]?)(\d+)$/.exec(spec) ?? [];
  return digits === undefined ? spec.replace(/^(['"])(.*)\1/, '$2') : lineLoc(call, sign, Number(digits));
}
