import { overlaps, type Piece } from '../../firmware/image/pieces.js';
import type { Core } from '../../target/core.js';
import type { Target } from '../../target/target.js';
import { goToStart, type Start } from './start.js';

const loads = new WeakMap<Target, { pieces: Piece[]; jump: (() => Promise<void>) | undefined }>();

/** An emulator puts the image that it booted back at each reset. From now on, what was loaded goes over that. */
export function reloadAtEachReset(core: Core, latest: readonly Piece[], start: Start | undefined): void {
  const { target, memory } = core;
  const earlier = loads.get(target);
  const pieces = [...(earlier?.pieces ?? []).filter((piece) => !overlaps(piece, latest)), ...latest];
  const jump = start ? () => goToStart(core, start) : earlier?.jump;
  loads.set(target, { pieces, jump });
  target.afterReset = async () => {
    for (const { address, bytes } of pieces) await memory.write(address, bytes);
    await jump?.();
  };
}
