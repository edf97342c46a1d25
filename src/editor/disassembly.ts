import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { symbolAt, textOf } from '../commands/pmem/code-listing.js';
import { DeviceError, isDeviceError } from '../device/common/errors.js';
import { hex } from '../device/common/words.js';
import { disassemble, type Line } from '../device/debug/disassembly.js';
import { instructionSetOf } from '../device/debug/instruction-sets.js';
import type { Core } from '../device/target/core.js';
import type { Handlers } from './client.js';
import type { Debuggee } from './debuggee.js';
import { addressOf } from './memory.js';
import { sourceOf } from './sources.js';

const MAX_INSTRUCTIONS = 10_000;
/** A longer function is entered in the middle. Decoding falls into step within a few instructions. */
const MAX_BYTES_BACK = 1024n;

async function linesAt(core: Core, address: bigint, count: number, signal: AbortSignal): Promise<Line[]> {
  if (count <= 0 || address < 0n) return [];
  return disassemble(core, address, count, signal).catch((error: unknown) => {
    if (isDeviceError(error, 'MEMORY')) return [];
    throw error;
  });
}

/** Instructions differ in length, so this goes back a function at a time, and decodes each from its start. */
async function linesBefore(
  core: Core,
  address: bigint,
  count: number,
  unit: bigint,
  signal: AbortSignal,
): Promise<Line[]> {
  let lines: Line[] = [];
  for (let end = address; lines.length < count && end > 0n; ) {
    const symbol = core.firmware?.symbols.at(end - 1n)?.symbol.address;
    const start = symbol === undefined ? end - unit : symbol > end - MAX_BYTES_BACK ? symbol : end - MAX_BYTES_BACK;
    const found = await linesAt(core, start, Math.ceil(Number(end - start) / Number(unit)), signal);
    if (found.length === 0) break;
    lines = [...found.filter((line) => line.address < end), ...lines];
    end = start;
  }
  return lines.slice(Math.max(0, lines.length - count));
}

function invalid(address: bigint): Dap.DisassembledInstruction {
  return { address: address < 0n ? '-1' : hex(address), instruction: '??', presentationHint: 'invalid' };
}

export function disassemblyHandlers(debuggee: Debuggee): Handlers {
  const { client, firstCore: core } = debuggee;
  const show = (line: Line): Dap.DisassembledInstruction => {
    const { source, line: number } = sourceOf(client, core, core.firmware?.where(line.address) ?? {});
    return {
      address: hex(line.address),
      instructionBytes: line.encoding,
      instruction: textOf(core, line),
      symbol: core.firmware?.symbols.at(line.address)?.offset === 0 ? symbolAt(core, line.address) : undefined,
      location: source,
      line: number,
    };
  };
  /** The editor counts on getting as many as it asks for, so what is not there is filled in. */
  const list = async (args: Dap.DisassembleArguments, signal: AbortSignal): Promise<Dap.DisassembledInstruction[]> => {
    const { instructionOffset: first = 0, instructionCount: count } = args;
    if (!(Math.abs(first) + count <= MAX_INSTRUCTIONS))
      throw new DeviceError('USAGE', `at most ${MAX_INSTRUCTIONS} instructions are shown at once; ask for fewer`);
    const address = addressOf(args.memoryReference, args.offset);
    const unit = BigInt((await instructionSetOf(core, address)).shortest);
    const before = await linesBefore(core, address, Math.max(0, -first), unit, signal);
    const lines = [...before, ...(await linesAt(core, address, first + count, signal))];
    const last = lines.at(-1);
    const [low, high] = [lines[0]?.address ?? address, last ? last.address + BigInt(last.bytes.length) : address];
    return Array.from({ length: count }, (_, index) => {
      const at = before.length + first + index;
      const line = lines[at];
      return line ? show(line) : invalid(at < 0 ? low + BigInt(at) * unit : high + BigInt(at - lines.length) * unit);
    });
  };
  return {
    disassemble: async (args: Dap.DisassembleArguments, signal) => ({
      instructions: await debuggee.run(core, 'dis', 'memory', () => list(args, signal)),
    }),
  };
}
