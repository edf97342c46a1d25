import { DeviceError, quote } from '../../../../common/errors.js';
import { hex } from '../../../../common/words.js';
import type { Range } from '../../memory.js';
import type { Chip } from '../chip.js';
import type { Program } from '../layout.js';
import type { ResetValues } from '../register-file.js';

/** The options of a mock that stands for a family of chips. */
export interface FamilySettings {
  readonly flash: Range | undefined;
  readonly ram: Range | undefined;
  readonly console: string | undefined;
  /** The crystal, in hertz. */
  readonly hse: number | undefined;
}

/** What a chip is made from. */
export interface ChipRequest {
  readonly name: string;
  readonly settings: FamilySettings;
  readonly program: Program | undefined;
  readonly resetValues: ResetValues;
}

export interface ChipFamily {
  readonly model: Chip['model'];
  newChip(request: ChipRequest): Chip;
}

/** The size that `flash=` or `ram=` gives, which may be less than the family's largest but not elsewhere. */
export function sizeGiven({ name, settings }: ChipRequest, kind: 'flash' | 'ram', largest: Range): number | undefined {
  const given = settings[kind];
  if (!given || (given.start === largest.start && given.size <= largest.size)) return given?.size;
  const most = `${kind}=${hex(largest.start)}+${largest.size / 1024}K`;
  throw new DeviceError('USAGE', `no part of ${name} has such memory; give ${most}, or a smaller size`);
}

/** The base of the UART that `console=` names. */
export function consoleGiven({ name, settings }: ChipRequest, uarts: ReadonlyMap<string, number>): number | undefined {
  if (settings.console === undefined) return undefined;
  const base = uarts.get(settings.console.toUpperCase());
  if (base !== undefined) return base;
  const choices = [...uarts.keys()].join(', ');
  throw new DeviceError('USAGE', `${name} has no UART ${quote(settings.console)}; give console= one of ${choices}`);
}
