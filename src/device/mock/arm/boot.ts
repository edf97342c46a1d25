import { DeviceError, quote } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { armArchitecture } from '../../firmware/elf/arm-attributes.js';
import { Elf, Machine } from '../../firmware/elf/elf.js';
import { parseImage } from '../../firmware/image/read-image.js';
import { readFirmwareFile } from '../../firmware/read-file.js';
import type { MockSpec } from '../spec.js';
import type { Chip } from './chips/chip.js';
import { FAMILIES } from './chips/families.js';
import { genericChip } from './chips/generic.js';
import type { Program } from './chips/layout.js';
import { ArmCore } from './core.js';
import { type Extension, MODELS, type Model } from './cpu/model.js';
import { memoryAt } from './memory.js';

/** For what firmware may be built for: what a core needs to run it, and where it can run. */
const ARCHITECTURES = new Map<string, { readonly needs?: Extension | 'more'; readonly target: string }>([
  ['v6-M', { target: 'mock:m0' }],
  ['v6S-M', { target: 'mock:m0' }],
  ['v7-M', { needs: 'v7', target: 'mock:m3 or qemu:mps2-an385' }],
  ['v7E-M', { needs: 'dsp', target: 'mock:m4, mock:m7 or qemu:mps2-an386' }],
  ['v8-M.base', { needs: 'v8', target: 'mock:m33 or qemu:mps2-an505' }],
  ['v8-M.main', { needs: 'v8', target: 'mock:m33 or qemu:mps2-an505' }],
  ['v8.1-M.main', { needs: 'more', target: 'qemu:mps3-an547' }],
]);

function requireArchitecture(name: string, model: Model, elf: Elf): void {
  const isArm = elf.machine === Machine.arm && elf.order === 'little';
  const architecture = isArm ? (armArchitecture(elf) ?? 'v6-M') : undefined;
  const other = { needs: 'more', target: `qemu:${elf.machine === Machine.riscv ? 'virt' : 'MACHINE'}` } as const;
  const { needs, target } = ARCHITECTURES.get(architecture ?? '') ?? other;
  if (!needs || (needs !== 'more' && model[needs])) return;
  const own = model.v8 ? 'v8-M' : model.dsp ? 'v7E-M' : model.v7 ? 'v7-M' : 'v6-M';
  throw new DeviceError(
    'USAGE',
    `${quote(elf.path)} is built for ${architecture ? `ARM${architecture}` : 'another processor'}, and ${name} runs ` +
      `only ARM${own} (${model.name}); run it on ${target}, or build it for this core`,
  );
}

async function readProgram(name: string, model: Model, path: string): Promise<Program> {
  const file = await readFirmwareFile(path);
  const elf = new Elf(path, file);
  requireArchitecture(name, model, elf);
  return {
    elf,
    image: parseImage(path, file).pieces.map(({ address, bytes }) => ({ address: Number(address), bytes })),
  };
}

function requireRoom(name: string, elf: Elf, { image, memories, model }: Chip): void {
  for (const { address, bytes } of image) {
    let at = address;
    for (let memory = memoryAt(memories, at); memory; memory = memoryAt(memories, at)) at = memory.start + memory.size;
    if (at >= address + bytes.length) continue;
    const generic = `mock:${Object.entries(MODELS).find(([, each]) => each === model)?.[0]}`;
    const advice = name === generic ? 'check flash= and ram=' : `link it for this chip, or run it on ${generic}`;
    throw new DeviceError('USAGE', `${quote(elf.path)} loads at ${hex(at)}, where ${name} has no memory; ${advice}`);
  }
}

/** The core of an Arm mock, with the firmware in it and halted at its start. */
export async function bootArmCore({ name, settings, elf, svd }: MockSpec): Promise<ArmCore> {
  const family = await FAMILIES[name]?.();
  const model = family?.model ?? MODELS[name.slice('mock:'.length) as keyof typeof MODELS] ?? MODELS.m0;
  const program = elf === undefined ? undefined : await readProgram(name, model, elf);
  const resetValues =
    svd === undefined ? new Map() : await (await import('./chips/reset-values.js')).readResetValues(svd);
  const chip =
    name === 'mock:rp2040'
      ? await (await import('./chips/rp2040.js')).rp2040Chip(settings.bootrom, program, resetValues)
      : (family?.newChip({ name, settings, program, resetValues }) ??
        genericChip(name, model, settings, program, resetValues));
  if (program) requireRoom(name, program.elf, chip);
  const core = new ArmCore(chip);
  core.machine.stopsAtFaults = settings.faults === 'stop';
  return core;
}
