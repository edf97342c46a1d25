/** What writing a bit does, where that is not simply to store it. */
export type WriteEffect = 'on one' | 'on zero' | undefined;

interface Named {
  readonly name: string;
  /** Such as `GPIOA.ODR`. */
  readonly path: string;
  readonly description: string;
}

interface Accessed {
  readonly isReadable: boolean;
  readonly isWritable: boolean;
  readonly writeEffect: WriteEffect;
}

export interface NamedValue {
  readonly name: string;
  readonly description: string;
  readonly value: bigint;
  /** Don't-care bits. For a default value, all of them. */
  readonly ignored: bigint;
  readonly isForReading: boolean;
  readonly isForWriting: boolean;
}

export interface Field extends Named, Accessed {
  readonly kind: 'field';
  readonly register: Register;
  readonly lsb: number;
  readonly width: number;
  readonly namedValues: readonly NamedValue[];
}

export interface Register extends Named, Accessed {
  readonly kind: 'register';
  readonly address: bigint;
  /** In bytes: 1, 2, 4 or 8. */
  readonly size: number;
  readonly resetValue: bigint;
  /** Read from the file on first use, as a group's members are. */
  readonly fields: readonly Field[];
  /** Reading it changes the device. */
  readonly hasReadEffect: boolean;
}

/** The device, a peripheral, or a cluster of registers. */
export interface Group extends Named {
  readonly kind: 'group';
  readonly address: bigint;
  /** Read from the file at the first call, which may therefore warn or throw. */
  members(): readonly (Group | Register)[];
}

export type Part = Group | Register | Field;

export function partsOf(part: Part): readonly Part[] {
  if (part.kind === 'group') return part.members();
  return part.kind === 'register' ? part.fields : [];
}

/** Every register in a group, however deep. */
export function registersOf(group: Group): Register[] {
  return group.members().flatMap((member) => (member.kind === 'group' ? registersOf(member) : member));
}

export function maskOf({ lsb, width }: Field): bigint {
  return ((1n << BigInt(width)) - 1n) << BigInt(lsb);
}
