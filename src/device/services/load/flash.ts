import { mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join as joinPath } from 'node:path';
import type { Flash } from '../../backend/backend.js';
import { Refusal } from '../../backend/refusal.js';
import { DeviceError, isDeviceError, quote } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { cut, endOf, holds, join, overlaps, type Piece, sizeOf, slice } from '../../firmware/image/pieces.js';
import { writeSRecords } from '../../firmware/image/s-record.js';
import { describeDifference, firstDifference } from './compare.js';
import { type Job, stage } from './job.js';
import { type FilledSector, isBlank } from './sectors.js';

/** One request erases at most this much, unless a sector is larger. */
const MAX_ERASE_BYTES = 2 ** 16;
/** The unit in which blank flash is left unwritten. */
const PAGE_BYTES = 256;
const MAX_PASSES = 4;
const PROTECTION_ADVICE = 'check that the flash is not write-protected';

function refused(action: string, refusal: Refusal): DeviceError {
  if (!refusal.isUnsupported) return new DeviceError('MEMORY', `cannot ${action}: ${refusal}; ${PROTECTION_ADVICE}`);
  return new DeviceError(
    'UNSUPPORTED',
    `cannot ${action}: the stub does not program flash; link the image for RAM, or use a probe or the bootloader`,
  );
}

/** Neighbours in one region, few enough to erase at once. */
function batchesOf(sectors: readonly FilledSector[]): [FilledSector, ...FilledSector[]][] {
  const batches: [FilledSector, ...FilledSector[]][] = [];
  for (const sector of sectors) {
    const batch = batches.at(-1);
    const isNext = batch?.[0].region === sector.region && endOf(batch.at(-1) as Piece) === sector.address;
    if (isNext && endOf(sector) - batch[0].address <= MAX_ERASE_BYTES) batch.push(sector);
    else batches.push([sector]);
  }
  return batches;
}

/** Erases and writes sectors, in the order that GDB does, since that is what stubs are tested with. */
class Programmer {
  /** Those whose old contents may be gone. */
  readonly touched = new Set<FilledSector>();
  /** Blank pages are left erased at first: firmware cannot program flash with ECC that was written, even with 0xff. */
  private writesBlanks = false;

  constructor(
    private readonly job: Job,
    private readonly flash: Flash,
  ) {}

  /** After a timeout the request is not repeated. Flash is compared, and programmed again from the first wrong sector. */
  async program(all: readonly FilledSector[]): Promise<void> {
    for (let sectors = all, pass = 1; ; pass++) {
      const timeout = await this.eraseAndWrite(sectors).catch((error: unknown) => {
        if (!isDeviceError(error, 'TIMEOUT') || pass === MAX_PASSES) throw error;
        return error;
      });
      const difference = await firstDifference(this.job, join(sectors));
      if (!difference) return;
      sectors = sectors.filter((sector) => endOf(sector) > difference.address);
      if (timeout) continue;
      const wasWritten = this.pagesOf(sectors[0] as FilledSector).some((page) => holds(page, difference.address));
      if (wasWritten || pass === MAX_PASSES)
        throw new DeviceError('MEMORY', `after programming, ${describeDifference(difference)}; ${PROTECTION_ADVICE}`);
      // A few chips erase to zero.
      this.writesBlanks = true;
    }
  }

  private async eraseAndWrite(sectors: readonly FilledSector[]): Promise<void> {
    let refusal: Refusal | undefined;
    try {
      await this.write(await this.erase(sectors));
    } finally {
      // Also after a failure, or the stub would keep what it has gathered for the next load.
      refusal = await this.flash.finish(sizeOf(sectors));
    }
    if (refusal) throw refused('program the flash', refusal);
  }

  /** Returns the batches that it got to before any interrupt. */
  private async erase(sectors: readonly FilledSector[]): Promise<FilledSector[][]> {
    const advance = stage(this.job, 'erasing', sizeOf(sectors));
    const erased: FilledSector[][] = [];
    for (const batch of batchesOf(sectors)) {
      if (this.job.signal.aborted) break;
      const [{ address }] = batch;
      for (const sector of batch) this.touched.add(sector);
      const refusal = await this.flash.erase(address, sizeOf(batch));
      if (refusal?.isUnsupported) this.touched.clear();
      if (refusal) throw refused(`erase the flash at ${hex(address)}`, refusal);
      erased.push(batch);
      advance(sizeOf(batch));
    }
    return erased;
  }

  private pagesOf(sector: FilledSector): Piece[] {
    return [...cut(sector, PAGE_BYTES)].filter(
      (page) => this.writesBlanks || overlaps(page, sector.pieces) || !isBlank(page),
    );
  }

  /** After an interrupt it still puts back what was there beside the image. */
  private async write(batches: readonly FilledSector[][]): Promise<void> {
    const { signal } = this.job;
    const runs = batches.flatMap((batch) => {
      const kept = batch.flatMap((sector) => sector.kept);
      return join(batch.flatMap((sector) => this.pagesOf(sector))).map((run) => ({ run, kept }));
    });
    const advance = stage(this.job, 'writing', sizeOf(runs.map(({ run }) => run)));
    for (const { run, kept } of runs)
      for (let rest = run; rest.bytes.length > 0; ) {
        const piece = slice(rest, 0, this.flash.writeSize(rest.bytes));
        rest = slice(rest, piece.bytes.length);
        if (signal.aborted && !overlaps(piece, kept)) continue;
        const refusal = await this.flash.write(piece.address, piece.bytes);
        if (refusal) throw refused(`write the flash at ${hex(piece.address)}`, refusal);
        advance(piece.bytes.length);
      }
  }
}

/** We hold the only copy of these bytes, which may be a board's keys or calibration. */
async function rescue(kept: readonly Piece[]): Promise<string> {
  const path = joinPath(await mkdtemp(joinPath(tmpdir(), 'pmemsh-')), 'kept.srec');
  await writeFile(path, writeSRecords(kept));
  return path;
}

/** Programs sectors and verifies them. */
export async function programFlash(job: Job, sectors: readonly FilledSector[]): Promise<void> {
  const { flash } = job.core.target.backend;
  if (!flash) throw refused('program the flash', new Refusal(''));
  const programmer = new Programmer(job, flash);
  try {
    await programmer.program(sectors);
  } catch (error) {
    const kept = [...programmer.touched].flatMap((sector) => sector.kept);
    const path = isDeviceError(error) && kept.length > 0 && (await rescue(kept).catch(() => undefined));
    if (!path) throw error;
    throw new DeviceError(
      error.kind,
      `${error.message}; then load ${quote(path)}, which has what was beside the image in the erased sectors`,
    );
  }
}
