import { cortexM } from '../../arch/cortex-m.js';
import { isDeviceError } from '../../common/errors.js';
import { decodeWord } from '../../common/words.js';
import type { Image } from '../../firmware/image/image.js';
import { holds } from '../../firmware/image/pieces.js';
import type { Core } from '../../target/core.js';

const VTOR = 0xe000ed08n;
const VECTOR_TABLE_ALIGNMENT = 128n;
const THUMB_STATE = 0x01000000n;

/** How a program begins. */
export interface Start {
  readonly pc: bigint;
  /** Of a Cortex-M program. */
  readonly vectors?: { readonly address: bigint; readonly sp: bigint };
}

/** The first piece that begins with a stack pointer, and a pointer to Thumb code in the image. */
function vectorTableIn({ pieces }: Image, { memory }: Core): Start | undefined {
  for (const { address, bytes } of pieces) {
    if (address % VECTOR_TABLE_ALIGNMENT !== 0n || bytes.length < 8) continue;
    const [sp = 0n, pc = 0n] = [0, 4].map((at) => decodeWord(bytes.subarray(at, at + 4), memory.order));
    if (sp !== 0n && sp % 4n === 0n && pc % 2n === 1n && pieces.some((piece) => holds(piece, pc)))
      return { pc, vectors: { address, sp } };
  }
  return undefined;
}

/** Undefined if the image does not tell, as with data. A vector table comes first, since hardware goes by that. */
export function startOf(image: Image, core: Core): Start | undefined {
  const { entry, pieces } = image;
  const table = core.target.architecture === cortexM ? vectorTableIn(image, core) : undefined;
  return table ?? (entry !== undefined && pieces.some((piece) => holds(piece, entry)) ? { pc: entry } : undefined);
}

/** Of a core that has just been reset: the image is linked to follow a bootloader, and there is none. */
export async function bootedFromBlank(core: Core): Promise<boolean> {
  return core.target.architecture === cortexM && [0n, 0xfffffffen].includes(await core.pc());
}

/** Sets a core up as a reset into that program would. */
export async function goToStart(core: Core, { pc, vectors }: Start): Promise<void> {
  const { registers, memory, target } = core;
  if (vectors) {
    await registers.write(registers.named('sp'), vectors.sp);
    // The smallest cores have no VTOR.
    await memory.writeWords(VTOR, [vectors.address], 4).catch((error: unknown) => {
      if (!isDeviceError(error, 'MEMORY')) throw error;
    });
  }
  // A core that was reset with no vector table is out of Thumb state, and would fault at once.
  if (target.architecture === cortexM) await registers.write(registers.named('xpsr'), THUMB_STATE);
  await core.jump(pc);
}
