import { Signal } from '../../backend/stop-event.js';
import { Hooks, STALL } from '../hooks.js';
import { type Halt, type MockCore, type MockFeature, type Outcome, type Triggers, watchpointOn } from '../mock-core.js';
import { assemble } from './assembler.js';
import { decode, PROGRAM_WORDS } from './instructions.js';
import programSource from './program.asm?raw';

const DATA_BYTES = 0x10000;
/** Where a debugger sees program memory, at two bytes to the word. The core itself cannot read it as data. */
const PROGRAM_WINDOW = 0x40000;
const STACK_LEVELS = 8;
const ZERO = 1;
const CARRY = 2;

// Register numbers, after r0 to r7.
const PC = 8;
const FLAGS = 9;
const DEPTH = 10;
const STACK = 11;

function numbered(prefix: string, count: number, group?: string): MockFeature['registers'] {
  return Array.from({ length: count }, (_, index) => ({ name: `${prefix}${index}`, bits: 16, group }));
}

function fault(signal: number): Halt {
  return { kind: 'signal', signal };
}

/** A 16-bit processor with word-addressed program memory, byte-addressed data memory and a hardware return stack. */
export class DemoCore implements MockCore {
  readonly architecture = 'demo16';
  readonly comparators = 4;
  readonly features: readonly MockFeature[] = [
    {
      name: 'org.pmemsh.demo16',
      registers: [...numbered('r', 8), { name: 'pc', bits: 16, type: 'code_ptr' }, { name: 'flags', bits: 16 }],
    },
    {
      name: 'org.pmemsh.rstack',
      registers: [{ name: 'rs_depth', bits: 16, group: 'system' }, ...numbered('rs', STACK_LEVELS, 'system')],
    },
  ];
  readonly hooks = new Hooks();
  executed: Set<number> | undefined;

  private readonly registers = new Uint16Array(STACK + STACK_LEVELS);
  private readonly data = Buffer.alloc(DATA_BYTES);
  private readonly program = Buffer.alloc(PROGRAM_WORDS * 2);

  constructor(source = programSource) {
    for (const [address, word] of assemble(source)) this.program.writeUint16LE(word, address * 2);
  }

  readRegister(number: number): bigint {
    return BigInt(this.get(number));
  }

  writeRegister(number: number, value: bigint): void {
    this.registers[number] = Number(value);
  }

  readMemory(address: number, length: number): Uint8Array {
    const [memory, offset] = address < PROGRAM_WINDOW ? [this.data, address] : [this.program, address - PROGRAM_WINDOW];
    return memory.subarray(offset, offset + length);
  }

  writeMemory(address: number, bytes: Uint8Array): boolean {
    const destination = this.readMemory(address, bytes.length);
    if (destination.length === bytes.length) destination.set(bytes);
    return destination.length === bytes.length;
  }

  isCode(address: number): boolean {
    return address < PROGRAM_WORDS;
  }

  reset(): void {
    this.hooks.retire();
    this.registers.fill(0);
    this.data.fill(0);
  }

  run(count: number, triggers: Triggers): Outcome {
    for (let done = 0; done < count && !this.hooks.isBusy; done++) {
      const pc = this.get(PC);
      if (triggers.breakpoints.has(pc)) return { kind: 'breakpoint' };
      if (!this.isCode(pc)) return fault(Signal.segment);
      this.registers[PC] = pc + 1;
      this.executed?.add(pc);
      const outcome = this.attempt(this.program.readUint16LE(pc * 2), triggers);
      // An instruction that faults or stalls has no effect, and the pc stays on it.
      if (outcome === 'stalled' || outcome?.kind === 'signal') this.registers[PC] = pc;
      if (outcome) return outcome;
    }
    return undefined;
  }

  private attempt(word: number, triggers: Triggers): Halt | 'stalled' | undefined {
    try {
      const halt = this.execute(word, triggers);
      this.hooks.retire();
      return halt;
    } catch (thrown) {
      if (thrown !== STALL) throw thrown;
      return 'stalled';
    }
  }

  private get(number: number): number {
    return this.registers[number] ?? 0;
  }

  private execute(word: number, triggers: Triggers): Halt | undefined {
    const { registers } = this;
    const first = (word >> 9) & 7;
    const left = this.get(first);
    const right = this.get((word >> 6) & 7);
    const byte = word & 0xff;
    const jumpIf = (condition: boolean): void => {
      if (condition) registers[PC] = word & 0xfff;
    };
    const mnemonic = decode(word);
    switch (mnemonic) {
      case undefined:
        return fault(Signal.illegal);
      case 'ld':
      case 'st':
      case 'ldb':
      case 'stb':
        return this.transfer(
          mnemonic.startsWith('ld') ? 'read' : 'write',
          first,
          right + (word & 0x3f),
          mnemonic.endsWith('b') ? 1 : 2,
          triggers,
        );
      case 'call':
        if (this.get(DEPTH) >= STACK_LEVELS) return fault(Signal.segment);
        registers[STACK + this.get(DEPTH)] = this.get(PC);
        registers[DEPTH] = this.get(DEPTH) + 1;
        jumpIf(true);
        break;
      case 'ret':
        if (this.get(DEPTH) === 0 || this.get(DEPTH) > STACK_LEVELS) return fault(Signal.segment);
        registers[DEPTH] = this.get(DEPTH) - 1;
        registers[PC] = this.get(STACK + this.get(DEPTH));
        break;
      case 'jmp':
        jumpIf(true);
        break;
      case 'jz':
      case 'jnz':
        jumpIf(((this.get(FLAGS) & ZERO) !== 0) === (mnemonic === 'jz'));
        break;
      case 'jnc':
        jumpIf((this.get(FLAGS) & CARRY) === 0);
        break;
      case 'ldi':
        registers[first] = byte;
        break;
      case 'ldhi':
        registers[first] = (byte << 8) | (left & 0xff);
        break;
      case 'mov':
        registers[first] = right;
        break;
      case 'addi':
        this.setWithFlags(first, left + (byte < 0x80 ? byte : byte | 0xff00));
        break;
      case 'andi':
        this.setWithFlags(first, left & byte);
        break;
      case 'add':
        this.setWithFlags(first, left + right);
        break;
      case 'sub':
        this.setWithFlags(first, left - right);
        break;
      case 'xor':
        this.setWithFlags(first, left ^ right);
        break;
      case 'nop':
    }
    return undefined;
  }

  private setWithFlags(register: number, result: number): void {
    this.registers[register] = result;
    this.registers[FLAGS] = (this.get(register) === 0 ? ZERO : 0) | (this.get(register) === result ? 0 : CARRY);
  }

  private transfer(
    access: 'read' | 'write',
    register: number,
    address: number,
    size: number,
    triggers: Triggers,
  ): Halt | undefined {
    if (address + size > DATA_BYTES) return fault(Signal.bus);
    if (access === 'read')
      this.registers[register] = this.hooks.read(address, size) ?? this.data.readUintLE(address, size);
    else {
      const value = this.get(register) % 256 ** size;
      this.data.writeUintLE(value, address, size);
      this.hooks.write(address, value);
    }
    const watchpoint = watchpointOn(triggers, access, address, size);
    return watchpoint && { kind: 'watchpoint', watchpoint };
  }
}
