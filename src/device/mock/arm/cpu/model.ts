/** What a core may have besides Armv6-M. `v7` is all that Armv7-M adds, and `fp5` what FPv5 adds to FPv4. */
export type Extension = 'v7' | 'v8' | 'dsp' | 'fp' | 'fp5' | 'double';

/** A kind of Cortex-M core. */
export interface Model extends Readonly<Partial<Record<Extension, true>>> {
  readonly name: string;
  /** As GDB spells it. */
  readonly architecture: string;
  readonly cpuId: number;
  readonly mpuRegions: number;
}

const V7EM = { architecture: 'armv7e-m', v7: true, dsp: true, fp: true } as const;

export const MODELS = {
  m0: { name: 'Cortex-M0+', architecture: 'armv6-m', cpuId: 0x410cc601, mpuRegions: 0 },
  m3: { name: 'Cortex-M3', architecture: 'armv7', cpuId: 0x412fc231, mpuRegions: 8, v7: true },
  m4: { ...V7EM, name: 'Cortex-M4', cpuId: 0x410fc241, mpuRegions: 8 },
  m7: { ...V7EM, name: 'Cortex-M7', cpuId: 0x411fc272, mpuRegions: 16, fp5: true, double: true },
  m33: {
    ...V7EM,
    name: 'Cortex-M33',
    architecture: 'armv8-m.main',
    cpuId: 0x410fd214,
    mpuRegions: 8,
    v8: true,
    fp5: true,
  },
} as const satisfies Record<string, Model>;
