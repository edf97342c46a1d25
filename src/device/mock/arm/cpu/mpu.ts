import type { Model } from './model.js';

export const Access = { read: 1, write: 2, execute: 4 } as const;
const ALL = 7;
/** The size of the smallest region or subregion. */
const GRANULE = 32;
const SUBREGIONS = 8;

/** Offsets from MPU_TYPE. The base and the attributes are followed by three pairs of aliases. */
const Register = { type: 0, control: 4, number: 8, base: 0xc, lastAlias: 0x28, mair0: 0x30, mair1: 0x34 } as const;
const ENABLE = 1;
const IN_FAULT_HANDLERS = 2;
const DEFAULT_MAP = 4;
/** By the AP field of Armv7-M. */
const PRIVILEGED = [0, 3, 3, 3, 0, 1, 1, 1];
const UNPRIVILEGED = [0, 0, 1, 3, 0, 0, 1, 1];
const NO_REGION = -1;
const SEVERAL_REGIONS = -2;

/** Peripherals and devices hold no code. */
export function defaultAccess(address: number): number {
  return address >>> 29 === 2 || address >>> 29 >= 5 ? ALL & ~Access.execute : ALL;
}

/** The memory protection unit, of Armv7-M or Armv8-M. */
export class Mpu {
  private control = 0;
  private selected = 0;
  private readonly bases: Uint32Array;
  /** RASR, or RLAR. */
  private readonly attributes: Uint32Array;
  /** Worked out from those. A region that is disabled ends at 0. */
  private readonly starts: Float64Array;
  private readonly ends: Float64Array;
  private readonly partSizes: Float64Array;
  private readonly memoryTypes = [0, 0];

  constructor(
    private readonly model: Model,
    regions = model.mpuRegions,
  ) {
    this.bases = new Uint32Array(regions);
    this.attributes = new Uint32Array(regions);
    this.starts = new Float64Array(regions);
    this.ends = new Float64Array(regions);
    this.partSizes = new Float64Array(regions);
  }

  get isEnabled(): boolean {
    return (this.control & ENABLE) !== 0;
  }

  /** Whether it checks what runs at that execution priority. */
  appliesAt(priority: number): boolean {
    return this.isEnabled && (priority >= 0 || (this.control & IN_FAULT_HANDLERS) !== 0);
  }

  read(offset: number): number {
    if (offset === Register.type) return this.bases.length << 8;
    if (offset === Register.control) return this.control;
    if (offset === Register.number) return this.selected;
    if (offset > Register.lastAlias) return this.memoryTypes[(offset - Register.mair0) / 4] ?? 0;
    const region = this.regionFor(offset);
    if (offset % 8 === 0) return this.attributes[region] ?? 0;
    return (this.bases[region] ?? 0) | (this.model.v8 ? 0 : region);
  }

  /** False if that cannot have changed what is allowed. */
  write(offset: number, value: number): boolean {
    const { v8 } = this.model;
    const isAttributes = offset % 8 === 0;
    if (offset === Register.control) this.control = value & 7;
    if (offset === Register.number && value >>> 0 < this.bases.length) this.selected = value;
    if (v8 && (offset === Register.mair0 || offset === Register.mair1))
      this.memoryTypes[(offset - Register.mair0) / 4] = value;
    if (offset < Register.base || offset > Register.lastAlias) return offset === Register.control;
    // In Armv7-M a base may come with the number of its region.
    if (!v8 && !isAttributes && value & 0x10) {
      if ((value & 15) >= this.bases.length) return false;
      this.selected = value & 15;
    }
    const region = this.regionFor(offset);
    const words = isAttributes ? this.attributes : this.bases;
    const before = words[region];
    words[region] = value & (isAttributes ? (v8 ? ~0x10 : 0x173fff3f) : v8 ? -1 : ~31);
    this.locate(region);
    return words[region] !== before;
  }

  /** The first address past this one at which a region or a subregion begins or ends. */
  nextEdge(address: number): number {
    let edge = Infinity;
    for (let region = 0; region < this.bases.length; region++) {
      const start = this.starts[region] as number;
      const end = this.ends[region] as number;
      const part = this.partSizes[region] as number;
      if (address < end)
        edge = Math.min(edge, address < start ? start : part < GRANULE ? end : address - (address % part) + part);
    }
    return edge;
  }

  /** What may be done at the address while the unit applies, as bits of `Access`. */
  accessAt(address: number, isPrivileged: boolean): number {
    if (address >>> 20 === 0xe00) return defaultAccess(address);
    const region = this.regionAt(address);
    if (region === NO_REGION && isPrivileged && this.control & DEFAULT_MAP) return defaultAccess(address);
    if (region < 0) return 0;
    const base = this.bases[region] as number;
    const attributes = this.attributes[region] as number;
    const { v8 } = this.model;
    const inV8 = isPrivileged || base & 2 ? (base & 4 ? 1 : 3) : 0;
    const data = v8 ? inV8 : ((isPrivileged ? PRIVILEGED : UNPRIVILEGED)[(attributes >>> 24) & 7] ?? 0);
    const isNeverCode = (v8 ? base & 1 : attributes & (1 << 28)) !== 0 || address >>> 29 === 7;
    return data && !isNeverCode ? data | Access.execute : data;
  }

  /** The answer of the TT instruction. `access` is what the tested mode may do there. */
  describe(address: number, access: number): number {
    const region = this.isEnabled ? this.regionAt(address) : NO_REGION;
    return (region < 0 ? 0 : region | (1 << 16)) | ((access & 3) << 18);
  }

  private regionFor(offset: number): number {
    const alias = (offset - Register.base) >> 3;
    return this.model.v8 && alias > 0 ? (this.selected & ~3) | alias : this.selected;
  }

  /** In Armv7-M the highest region wins. In Armv8-M an overlap is a fault. */
  private regionAt(address: number): number {
    let found = NO_REGION;
    for (let region = this.bases.length - 1; region >= 0; region--) {
      if (!this.covers(region, address)) continue;
      if (!this.model.v8) return region;
      found = found === NO_REGION ? region : SEVERAL_REGIONS;
    }
    return found;
  }

  private covers(region: number, address: number): boolean {
    const start = this.starts[region] as number;
    if (address < start || address >= (this.ends[region] as number)) return false;
    const part = this.partSizes[region] as number;
    return part < GRANULE || !((this.attributes[region] as number) & (0x100 << ((address - start) / part)));
  }

  private locate(region: number): void {
    const [base = 0, attributes = 0] = [this.bases[region], this.attributes[region]];
    const size = 2 * ((1 << ((attributes >> 1) & 31)) >>> 0);
    const { v8 } = this.model;
    const start = base - (base % (v8 ? GRANULE : size));
    const end = v8 ? ((attributes | 31) >>> 0) + 1 : size < GRANULE ? 0 : start + size;
    this.starts[region] = start;
    this.ends[region] = attributes & ENABLE ? end : 0;
    this.partSizes[region] = v8 ? 0 : size / SUBREGIONS;
  }
}
