import { Exception } from './nvic.js';

/** The bits of CFSR, by Arm's names. */
export const Cause = {
  IACCVIOL: 1 << 0,
  DACCVIOL: 1 << 1,
  MUNSTKERR: 1 << 3,
  MSTKERR: 1 << 4,
  MLSPERR: 1 << 5,
  MMARVALID: 1 << 7,
  IBUSERR: 1 << 8,
  PRECISERR: 1 << 9,
  UNSTKERR: 1 << 11,
  STKERR: 1 << 12,
  LSPERR: 1 << 13,
  BFARVALID: 1 << 15,
  UNDEFINSTR: 1 << 16,
  INVSTATE: 1 << 17,
  INVPC: 1 << 18,
  NOCP: 1 << 19,
  STKOF: 1 << 20,
  UNALIGNED: 1 << 24,
  DIVBYZERO: 1 << 25,
} as const;

/** What an instruction throws when it faults. It has then changed no register. */
export class Fault {
  /** `address` goes to MMFAR or BFAR. */
  constructor(
    readonly cause: number,
    readonly address?: number,
  ) {}

  get exception(): number {
    return this.cause & 0xff ? Exception.memManage : this.cause & 0xff00 ? Exception.busFault : Exception.usageFault;
  }
}

/** What BKPT throws. */
export const BREAK = Symbol('break');
