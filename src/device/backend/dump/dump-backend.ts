import { type ByteOrder, encodeWord } from '../../common/words.js';
import type { Elf, Section } from '../../firmware/elf/elf.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { Piece } from '../../firmware/image/pieces.js';
import type { Backend, CoreAccess } from '../backend.js';
import { sizeOf, type TargetDescription } from '../description.js';
import type { MemoryRegion } from '../memory-map.js';
import { Refusal } from '../refusal.js';
import type { SavedState, SavedStop } from '../saved-state.js';
import { bytesAt, type Dump } from './dump.js';

const MAX_TRANSFER = 2 ** 16;

class NotSaved extends Refusal {
  constructor(advice: string) {
    super('not saved', advice);
  }

  override toString(): string {
    return 'the dump does not hold that memory';
  }
}

/** A variable's first value is not its last, so data is never taken from the file. Some linkers call constants writable. */
function isConstant({ name, isAllocated, hasBytes, isWritable }: Section): boolean {
  return isAllocated && hasBytes && (!isWritable || /rodata|^\.?(?:preinit|init|fini)_array$/.test(name));
}

function constantsOf(elf: Elf): Piece[] {
  return elf.sections
    .filter(isConstant)
    .map((section) => ({ address: section.address, bytes: elf.contents(section).bytes }));
}

/** A dump as a target: memory and registers, to read only. */
export class DumpBackend implements Backend, SavedState {
  readonly name: string;
  readonly description: TargetDescription;
  readonly byteOrder: ByteOrder;
  readonly memoryMap: readonly MemoryRegion[];
  readonly cores: Backend['cores'];
  readonly saved: SavedState = this;
  private dump: Dump;
  private constants: readonly Piece[] | undefined;

  /** `read` is called again for each firmware that is given. */
  constructor(private readonly read: (firmware?: Firmware) => Dump) {
    const dump = read();
    this.dump = dump;
    this.name = `${dump.writer} dump`;
    this.description = dump.description;
    this.byteOrder = dump.byteOrder;
    this.memoryMap = dump.memory.map(({ address, bytes }) => ({
      type: 'ram',
      start: address,
      length: BigInt(bytes.length),
      blockSize: undefined,
    }));
    this.cores = [this.accessTo(0), ...dump.cores.slice(1).map((_, index) => this.accessTo(index + 1))];
  }

  get cause(): string | undefined {
    return this.dump.cause;
  }

  get tasks(): readonly bigint[] {
    return this.dump.tasks ?? [];
  }

  stopOf(core: number): SavedStop | undefined {
    return this.dump.cores[core]?.stop;
  }

  useFirmware(firmware: Firmware): string | undefined {
    this.constants = constantsOf(firmware.elf);
    this.dump = this.read(firmware);
    return this.dump.mismatch;
  }

  async close(): Promise<void> {
    // The file was read at once, so nothing is open.
  }

  private accessTo(core: number): CoreAccess {
    return {
      memory: { maxTransfer: MAX_TRANSFER, read: async (address, length) => this.readMemory(core, address, length) },
      registers: {
        read: async (register) => {
          const value = this.dump.cores[core]?.registers.get(register.name);
          return value === undefined ? undefined : encodeWord(value, sizeOf(register), this.byteOrder);
        },
      },
    };
  }

  private readMemory(core: number, address: bigint, length: number): Buffer | Refusal {
    const { dump, constants } = this;
    for (const pieces of [dump.cores[core]?.memory, dump.memory, constants]) {
      const bytes = pieces && bytesAt(pieces, address, length);
      if (bytes) return Buffer.from(bytes);
    }
    return new NotSaved(constants ? 'see "info" for what it holds' : 'for code and constants, give --elf FILE');
  }
}
