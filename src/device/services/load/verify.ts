import { DeviceError, quote } from '../../common/errors.js';
import { sizeOf } from '../../firmware/image/pieces.js';
import { isWatch } from '../../target/breakpoint-sites.js';
import { describeDifference, firstDifference } from './compare.js';
import { type Job, stage } from './job.js';
import { cutAtEdges } from './plan.js';
import { Selection, type Source } from './selection.js';

async function compare(job: Job, path: string, selection: Selection): Promise<void> {
  const { pieces } = selection.image;
  const advance = stage(job, 'verifying', sizeOf(pieces));
  const { memoryMap } = job.core.target;
  for (const piece of job.isForced ? pieces.flatMap((whole) => cutAtEdges(whole, memoryMap)) : pieces)
    await selection.attempt(piece, async () => {
      const difference = await firstDifference(job, [piece], advance);
      if (difference)
        throw new DeviceError('MEMORY', `${quote(path)} differs: ${describeDifference(difference)}; "load" writes it`);
    });
}

export async function verify(job: Job, source: Source): Promise<void> {
  const { core } = job;
  const { sites } = core.target;
  const selection = await Selection.read(job, source);
  // Some stubs show their breakpoint instructions in memory.
  const inTheWay = sites.all.filter((site) => !isWatch(site) && site.type !== 'hardware');
  await core.control.whileHalted(() => sites.without(inTheWay, () => compare(job, source.path, selection)));
  selection.warnOfRefusals();
}
