import { optional } from '../../common/optional.js';
import { endOf, overlaps, type Piece, slice } from '../../firmware/image/pieces.js';
import type { Core } from '../../target/core.js';
import type { Target } from '../../target/target.js';
import { goToStart, type Start } from './start.js';

/** A remnant is what a later load has left of a piece that it partly replaced. */
type LoadedPiece = Piece & { readonly isRemnant?: true };

const loads = new WeakMap<Target, { pieces: LoadedPiece[]; jump: (() => Promise<void>) | undefined }>();

function without(piece: LoadedPiece, later: Piece): LoadedPiece[] {
  if (!overlaps(piece, [later])) return [piece];
  const before = slice(piece, 0, Math.max(0, Number(later.address - piece.address)));
  const after = slice(piece, Number(endOf(later) - piece.address));
  return [before, after].filter(({ bytes }) => bytes.length > 0).map((part) => ({ ...part, isRemnant: true }));
}

/** An emulator restores the image that it booted at each reset, so what was loaded has to be written again. */
export function reloadAtEachReset(core: Core, latest: readonly Piece[], start: Start | undefined): void {
  const { target, memory } = core;
  const earlier = loads.get(target);
  let pieces = earlier?.pieces ?? [];
  for (const later of latest) pieces = pieces.flatMap((piece) => without(piece, later));
  pieces = [...pieces, ...latest];
  const jump = start ? () => goToStart(core, start) : earlier?.jump;
  loads.set(target, { pieces, jump });
  target.afterReset = async () => {
    for (const { address, bytes, isRemnant } of pieces) {
      const write = (): Promise<void> => memory.write(address, bytes);
      // Older recordings lack the writes of remnants.
      await (isRemnant ? optional(target.clock, write) : write());
    }
    await jump?.();
  };
}
