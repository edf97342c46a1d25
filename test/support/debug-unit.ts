import { genericChip } from '../../src/device/mock/arm/chips/generic.js';
import { ArmCore } from '../../src/device/mock/arm/core.js';
import { MODELS } from '../../src/device/mock/arm/cpu/model.js';

const [DFSR, AIRCR, DHCSR, DCRSR, DCRDR, DEMCR] = [0x30, 0x0c, 0xf0, 0xf4, 0xf8, 0xfc].map((at) => 0xe000ed00 + at);
const [DWT, BPU] = [0xe0001000, 0xe0002000];
const [FICR, NVMC_READY, NVMC_MODE, NVMC_ERASE_PAGE] = [0x10000000, 0x4001e400, 0x4001e504, 0x4001e508];
const Cause = { halt: 1, breakpoint: 2, watchpoint: 4, vectorCatch: 8 };
const WATCH_TYPES = { 5: 'read', 6: 'write', 7: 'access' };
const PAGE = 1024;
const PAGES = 64;

/** The bus of an nRF51 as a probe sees it: the mock's Cortex-M0+, with its debug registers and a flash controller. */
export class DebugUnit {
  core = new ArmCore(
    genericChip('mock:m0', MODELS.m0, { flash: { start: 0, size: PAGE * PAGES } }, undefined, new Map()),
  );
  flash = this.core.regions.find(({ type }) => type === 'flash').bytes;
  isHalted = false;
  wasReset = false;
  words = new Map([
    [DWT, 2 << 28],
    [BPU, 4 << 4],
    [FICR + 0x10, PAGE],
    [FICR + 0x14, PAGES],
    [NVMC_READY, 1],
  ]);

  get(address) {
    return this.words.get(address) ?? 0;
  }

  isOurs(address) {
    return address === DFSR || (address >= DHCSR && address <= DEMCR) || (address >= DWT && address < BPU + 0x1000);
  }

  read(address, size) {
    if (address === DHCSR) return this.poll();
    if (this.words.has(address) || this.isOurs(address)) return this.get(address);
    if (address >>> 16 === FICR >>> 16) return 0xffffffff;
    const bytes = Buffer.from(this.core.readMemory(address, size));
    return bytes.length === size ? bytes.readUintLE(0, size) : undefined;
  }

  write(address, size, value) {
    const bytes = Buffer.alloc(size);
    bytes.writeUintLE(value, 0, size);
    if (address === DHCSR) this.control(value);
    else if (address === DCRSR) this.moveRegister(value & 0x7f, value & 0x10000);
    else if (address === AIRCR && value & 4) this.reset();
    else if (address === DFSR) this.words.set(DFSR, this.get(DFSR) & ~value);
    else if (address === BPU) this.words.set(BPU, (4 << 4) | (value & 1));
    else if (address === NVMC_ERASE_PAGE) this.flash.fill(0xff, value, value + PAGE);
    else if (this.isOurs(address)) this.words.set(address, value);
    else if (address >= this.flash.length) return this.core.writeMemory(address, bytes);
    else if (this.read(NVMC_MODE, 4) === 1) for (const [at, byte] of bytes.entries()) this.flash[address + at] &= byte;
    return true;
  }

  /** The core gets on with its program whenever it is asked whether it has halted. */
  poll() {
    if (!this.isHalted) this.execute(20_000);
    const status = (this.get(DHCSR) & 0xf) | 0x10000 | (this.isHalted << 17) | (this.wasReset << 25);
    this.wasReset = false;
    return status;
  }

  control(value) {
    this.words.set(DHCSR, value);
    if (value & 2) return this.isHalted || this.halt(Cause.halt);
    this.isHalted = false;
    if (value & 4) this.execute(1);
  }

  halt(cause) {
    this.isHalted = true;
    this.words.set(DFSR, this.get(DFSR) | cause).set(DHCSR, this.get(DHCSR) | 2);
  }

  reset() {
    this.core.reset();
    [this.isHalted, this.wasReset] = [false, true];
    if (this.get(DEMCR) & 1) this.halt(Cause.vectorCatch);
  }

  moveRegister(selector, isWrite) {
    // The last selector packs PRIMASK and CONTROL, of which only the first is passed on.
    const number = selector === 20 ? 19 : selector;
    if (isWrite) this.core.writeRegister(number, BigInt(this.get(DCRDR)));
    else this.words.set(DCRDR, Number(this.core.readRegister(number)));
  }

  execute(count) {
    const comparators = [8, 12, 16, 20].map((at) => this.get(BPU + at)).filter((word) => word & 1);
    const breakpoints = new Set(comparators.map((word) => (word & 0x1ffffffc) + (word >>> 30 === 2 ? 2 : 0)));
    const watchpoints = [DWT + 0x20, DWT + 0x30]
      .map((at) => ({
        at,
        address: this.get(at),
        size: 1 << this.get(at + 4),
        type: WATCH_TYPES[this.get(at + 8) & 15],
      }))
      .filter(({ type }) => type);
    const { kind, watchpoint, signal } = this.core.run(count, { breakpoints, watchpoints }, count === 1) ?? {};
    if (watchpoint) this.words.set(watchpoint.at + 8, this.get(watchpoint.at + 8) | (1 << 24));
    if (kind) this.halt(watchpoint ? Cause.watchpoint : signal > 5 ? Cause.vectorCatch : Cause.breakpoint);
    else if (count === 1) this.halt(Cause.halt);
  }
}
