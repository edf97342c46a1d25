// `load` and `verify` both go by this, so that they agree on what of a file belongs on the target.
import { regionAt } from '../../backend/memory-map.js';
import { DeviceError, isDeviceError, plural, quote } from '../../common/errors.js';
import type { Image } from '../../firmware/image/image.js';
import { holds, type Piece, sizeOf } from '../../firmware/image/pieces.js';
import { parseImages } from '../../firmware/image/read-image.js';
import { readFirmwareFile } from '../../firmware/read-file.js';
import { chooseImage } from './choose-image.js';
import type { Job } from './job.js';
import { type Start, startOf } from './start.js';
import { describePiece, type Settings, sortOutVendorData } from './vendor-data.js';

const MAX_WARNINGS = 4;

export interface Source {
  readonly path: string;
  /** The address of raw bytes. */
  readonly at?: bigint | undefined;
  /** Which image, of a file with several. */
  readonly part?: string | undefined;
}

/** The bytes of a file that are for this target, and which of them it has refused. */
export class Selection {
  readonly start: Start | undefined;
  private readonly refusals = new Map<Piece, DeviceError>();

  private constructor(
    private readonly job: Job,
    private readonly path: string,
    /** Without the metadata. */
    readonly image: Image,
    readonly settings: Settings,
    readonly metadataBytes: number,
    /** The image's name, if the file has others. */
    readonly part: string | undefined,
  ) {
    this.start = startOf(image, job.core);
  }

  static async read(job: Job, { path, at, part }: Source): Promise<Selection> {
    const { core } = job;
    const images = parseImages(path, await readFirmwareFile(path), at);
    const image = await chooseImage(core, path, images, part);
    const { pieces, settings } = sortOutVendorData(core, image);
    if (pieces.length === 0)
      throw new DeviceError('FILE', `cannot use ${quote(path)}: it holds only metadata; check how it was built`);
    for (const { address, bytes } of pieces) core.memory.checkRange(address, bytes.length);
    const metadataBytes = sizeOf(image.pieces) - sizeOf(pieces);
    const name = images.length > 1 ? image.board?.name : undefined;
    return new Selection(job, path, { ...image, pieces }, settings, metadataBytes, name);
  }

  get refusedBytes(): number {
    return sizeOf([...this.refusals.keys()]);
  }

  isRefused(piece: Piece): boolean {
    return this.refusals.has(piece);
  }

  /** Whether -force lets the target refuse this piece, which lies in one region or in none. */
  isOptional(piece: Piece): boolean {
    const { memoryMap } = this.job.core.target;
    if (this.start && holds(piece, this.start.pc)) return false;
    if (memoryMap.length === 0) return this.settings.has(piece.address);
    // OpenOCD calls all that is not flash RAM.
    const coversAll = memoryMap.reduce((total, { length }) => total + length, 0n) >= 2n ** 32n;
    const region = regionAt(memoryMap, piece.address);
    return !region || (coversAll && region.type === 'ram');
  }

  /** Writes or compares a piece. A failure is only noted, if the piece is optional and the job is forced. */
  async attempt(piece: Piece, action: () => Promise<void>): Promise<void> {
    if (this.isRefused(piece)) return;
    try {
      await action();
    } catch (error) {
      if (!isDeviceError(error, 'MEMORY') || !this.isOptional(piece)) throw error;
      if (!this.job.isForced) throw this.withAdvice(error, piece);
      this.refusals.set(piece, error);
      if (this.refusedBytes === sizeOf(this.image.pieces)) throw error;
    }
  }

  warnOfRefusals(): void {
    const { target } = this.job.core;
    const refusals = [...this.refusals];
    for (const [piece, { message }] of refusals.slice(0, MAX_WARNINGS))
      target.warn(
        `the target lacks ${describePiece(piece, this.settings)} of ${quote(this.path)}: ${causeIn(message)}`,
      );
    if (refusals.length > MAX_WARNINGS)
      target.warn(`the target lacks ${plural(refusals.length - MAX_WARNINGS, 'more range')} of ${quote(this.path)}`);
  }

  /** Suggests -force, unless the piece is the whole program. */
  private withAdvice(error: DeviceError, piece: Piece): DeviceError {
    if (this.image.pieces.length === 1) return error;
    return new DeviceError(
      'MEMORY',
      `${error.message}, or give -force to go without the ${describePiece(piece, this.settings)}`,
    );
  }
}

/** An error is "what failed; what to try". */
function causeIn(message: string): string {
  return message.replace(/; [^;]*$/, '');
}
