import { DeviceError, isDeviceError, plural, quote } from '../../common/errors.js';
import { mismatch, useFirmware } from '../../debug/use-firmware.js';
import { Firmware } from '../../firmware/firmware.js';
import { cut, holds, type Piece, sizeOf } from '../../firmware/image/pieces.js';
import type { Core } from '../../target/core.js';
import { describeDifference, firstDifference } from './compare.js';
import { programFlash } from './flash.js';
import { type Job, stage } from './job.js';
import { type Plan, planLoad } from './plan.js';
import { reloadAtEachReset } from './reload.js';
import { fill, outdated, piecesIn } from './sectors.js';
import { Selection, type Source } from './selection.js';
import { bootedFromBlank, goToStart } from './start.js';

interface Loaded {
  readonly bytes: number;
  /** How many of them were in flash already. */
  readonly skipped: number;
  /** Bytes beside those: a vendor's metadata, and what the target refused. */
  readonly omitted: number;
  /** Which image it was, of a file with several. */
  readonly part: string | undefined;
}

async function requireLoaded(job: Job, pieces: readonly Piece[], advance?: (bytes: number) => void): Promise<void> {
  const difference = await firstDifference(job, pieces, advance);
  if (difference)
    throw new DeviceError(
      'MEMORY',
      `after loading, ${describeDifference(difference)}; check that this is RAM, or flash that the stub can program`,
    );
}

/** Writes and verifies ordinary memory. Returns the pieces that the target took. */
async function writePlain(job: Job, pieces: readonly Piece[], selection: Selection): Promise<Piece[]> {
  const { memory } = job.core;
  const written = stage(job, 'writing', sizeOf(pieces));
  for (const piece of pieces)
    await selection.attempt(piece, async () => {
      for (const { address, bytes } of cut(piece, memory.maxTransfer)) {
        await memory.write(address, bytes, job.signal);
        written(bytes.length);
      }
    });
  const verified = stage(job, 'verifying', sizeOf(pieces));
  for (const piece of pieces) await selection.attempt(piece, () => requireLoaded(job, [piece], verified));
  return pieces.filter((piece) => !selection.isRefused(piece));
}

/** Returns the pieces that were there already. */
async function writeSectors(job: Job, { sectors }: Plan): Promise<Piece[]> {
  const stale = new Set(job.isForced ? sectors : await outdated(job, sectors));
  const skipped = piecesIn(sectors.filter((sector) => !stale.has(sector)));
  if (stale.size === 0) return skipped;
  await programFlash(job, await fill(job, [...stale]));
  // A stub may erase more than it was asked to.
  await requireLoaded(job, skipped);
  return skipped;
}

/** Whether the stub had a way to. */
async function tryReset({ target }: Core): Promise<boolean> {
  try {
    await target.reset();
    return true;
  } catch (error) {
    if (isDeviceError(error, 'UNSUPPORTED')) return false;
    throw error;
  }
}

/** Flash comes first and RAM last, since programming and resetting both overwrite RAM. */
async function transfer(job: Job, plan: Plan, selection: Selection): Promise<Piece[]> {
  const { start } = selection;
  const { core } = job;
  const { target } = core;
  const skipped = await writeSectors(job, plan);
  // An image that the map puts in RAM gets no reset, which could undo the set-up of that RAM.
  const isFirmware = plan.sectors.length > 0 || (target.memoryMap.length === 0 && start !== undefined);
  const wasReset = isFirmware && (await tryReset(core));
  await target.sites.lift(target.sites.all);
  const plain = await writePlain(job, plan.plain, selection);
  const isInRam = start && plain.some((piece) => holds(piece, start.pc));
  const jump = start && (!wasReset || isInRam || (await bootedFromBlank(core))) ? start : undefined;
  if (jump) await goToStart(core, jump);
  if (target.backend.reset?.restoresBootImage) reloadAtEachReset(core, plain, jump);
  return skipped;
}

/** Loading on the first core also updates the cores that shared its symbols. Others may run their own program. */
async function takeSymbols({ core, cores }: Job, firmware: Firmware): Promise<void> {
  const sharers = core === cores[0] ? cores.filter((each) => each.firmware === core.firmware) : [core];
  useFirmware(sharers, firmware);
  for (const { breakpoints, watchpoints } of sharers)
    for (const table of [breakpoints, watchpoints]) for (const loss of await table.relocate()) core.target.warn(loss);
}

/** Nothing happens to the target until the whole file has been checked. */
export async function load(job: Job, source: Source): Promise<Loaded> {
  const { path } = source;
  const { core, isForced } = job;
  const { control, sites, memoryMap } = core.target;
  const selection = await Selection.read(job, source);
  const { image } = selection;
  const firmware = image.elf && new Firmware(image.elf);
  const problem = image.elf && !isForced && mismatch(core, image.elf);
  if (problem) throw new DeviceError('FILE', `${quote(path)} ${problem}; check the file, or give -force`);
  const plan = planLoad(image.pieces, memoryMap, isForced, selection.settings);

  await core.control.halt();
  if (core.control.state === 'EXITED') await core.target.reset();
  await sites.lift(sites.all);
  // A stub may reset the core, or run code on it, to program flash.
  const skipped = await transfer(job, plan, selection)
    .catch((error: unknown) => {
      if (job.signal.aborted)
        core.target.warn(`${quote(path)} may be only partly loaded; load it again before you run it`);
      throw error;
    })
    .finally(() => control.forgetStops());
  selection.warnOfRefusals();
  const { files = [] } = image;
  if (files[0] !== undefined)
    core.target.warn(
      `${quote(path)} also has ${plural(files.length, 'file')} for the board's file system, such as ${quote(files[0], 60)}, which only its bootloader can write`,
    );
  if (firmware) await takeSymbols(job, firmware);
  await sites.arm();
  await control.restart();
  const { refusedBytes, metadataBytes, part } = selection;
  return {
    bytes: sizeOf(image.pieces) - refusedBytes,
    skipped: sizeOf(skipped),
    omitted: refusedBytes + metadataBytes,
    part,
  };
}
