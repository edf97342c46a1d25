import type { ByteOrder } from '../common/words.js';
import type { Firmware, Site } from '../firmware/firmware.js';
import type { StopReason } from './stop-event.js';

/** Why a core was halted when its state was saved. */
export interface SavedStop {
  readonly reason: StopReason;
  readonly pc: bigint | undefined;
  readonly slot?: number | undefined;
  readonly address?: bigint | undefined;
  readonly signal?: number | undefined;
  readonly code?: number | undefined;
  readonly site?: Site | undefined;
}

/** What a backend knows besides memory and registers, if it holds the state of a target that is no longer there. */
export interface SavedState {
  readonly byteOrder: ByteOrder;
  /** The firmware's own account of its crash. */
  readonly cause: string | undefined;
  /** The ids of the tasks that were saved without the kernel's lists. The one that was running is first. */
  readonly tasks: readonly bigint[];
  stopOf(core: number): SavedStop | undefined;
  /** Takes code and constants from this firmware. Returns why it is not the one that was running, if that shows. */
  useFirmware(firmware: Firmware): string | undefined;
}
