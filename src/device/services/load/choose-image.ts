// Picks, from a file with images for several boards, the one to load.
import { type MemoryRegion, regionAt } from '../../backend/memory-map.js';
import { DeviceError, plural, quote } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { arrange, type Image } from '../../firmware/image/image.js';
import { sizeOf } from '../../firmware/image/pieces.js';
import type { Core } from '../../target/core.js';
import { processorTest } from './processor.js';

const MAX_LISTED = 8;

function listed(images: readonly Image[]): string {
  const shown = images
    .slice(0, MAX_LISTED)
    .map(
      ({ board, pieces }) => `${board?.name} (${plural(sizeOf(pieces), 'byte')} at ${hex(pieces[0]?.address ?? 0)})`,
    );
  return [...shown, ...(images.length > MAX_LISTED ? [`${images.length - MAX_LISTED} more`] : [])].join(', ');
}

/** By its name in either case, or by its number. */
function named(path: string, images: readonly Image[], part: string): Image {
  const [image, other] =
    [
      images.filter(({ board }) => board?.name === part),
      images.filter(({ board }) => board?.name.toLowerCase() === part.toLowerCase() || board?.id === Number(part)),
    ].find((matches) => matches.length > 0) ?? [];
  if (image && !other) return image;
  if (!images.some(({ board }) => board))
    throw new DeviceError('USAGE', `${quote(path)} has one image, for no board in particular; leave out -part`);
  throw new DeviceError('USAGE', `${quote(path)} has no one part ${quote(part, 60)}; its parts are ${listed(images)}`);
}

/** Only its beginning counts, since what follows may be a vendor's settings. */
function beginsInMemory({ pieces: [first] }: Image, map: readonly MemoryRegion[]): boolean {
  return map.length === 0 || ['flash', 'ram'].includes(regionAt(map, first?.address ?? 0n)?.type ?? '');
}

/** A bootloader may have families of its own for its settings. They go with the program, unless they clash with it. */
function merged(images: readonly Image[]): Image | undefined {
  if (images.filter(({ board }) => board?.processor).length > 1) return undefined;
  const { pieces, clash } = arrange(images.flatMap((image) => image.pieces));
  const board = { name: images.map((image) => image.board?.name).join('+') };
  return clash === undefined ? { pieces, board, files: images[0]?.files } : undefined;
}

export async function chooseImage(
  core: Core,
  path: string,
  images: readonly [Image, ...Image[]],
  part: string | undefined,
): Promise<Image> {
  if (part !== undefined) return named(path, images, part);
  if (images.length === 1) return images[0];
  const placed = images.filter((image) => beginsInMemory(image, core.target.memoryMap));
  const together = placed.length === images.length && merged(images);
  if (together) return together;
  const mayBe = await processorTest(core);
  const suited = placed.filter(({ board }) => !board?.processor || mayBe(board.processor));
  const chosen = suited.length > 1 ? merged(suited) : suited[0];
  if (chosen) return chosen;
  const problem = suited.length > 0 ? 'several may suit' : 'none suits';
  throw new DeviceError(
    'FILE',
    `${quote(path)} has parts for ${images.length} boards or families, and ${problem} this target: ` +
      `${listed(suited.length > 0 ? suited : images)}; choose one with -part NAME`,
  );
}
