import { lazy } from '../lookup.js';
import { readFirmwareFile } from '../read-file.js';
import { type Instance, instancesOf } from './arrays.js';
import { Declaration } from './declaration.js';
import { SvdDocument } from './document.js';
import { bitsOf, descriptionOf, impliedWriteEffect, namedValuesOf, writeEffectOf } from './fields.js';
import type { Field, Group, Register, WriteEffect } from './model.js';

const MAX_FILE_BYTES = 2 ** 27;
/** Arrays within arrays let a small file describe more than fits in memory. */
const MAX_PARTS = 500_000;
const MAX_CLUSTER_DEPTH = 16;
const REGISTER_SIZES = [1, 2, 4, 8];

/** The properties that inner elements inherit, unless they override them. */
interface Scope {
  readonly path: string;
  readonly address: bigint;
  readonly depth: number;
  readonly bits: bigint;
  readonly access: string;
  readonly resetValue: bigint;
}

function within(outer: Scope, declaration: Declaration, offset: bigint): Scope {
  return {
    path: outer.path,
    address: outer.address + offset,
    depth: outer.depth + 1,
    bits: declaration.number('size') || outer.bits,
    access: declaration.text('access') ?? outer.access,
    resetValue: declaration.number('resetValue') ?? outer.resetValue,
  };
}

function rights(access: string): { isReadable: boolean; isWritable: boolean } {
  const word = access.toLowerCase().replace(/[^a-z]/g, '');
  return { isReadable: !/^write(?:only|once)?$/.test(word), isWritable: !/^read(?:only)?$/.test(word) };
}

function effectOr(declaration: Declaration, inherited: WriteEffect): WriteEffect {
  const effect = writeEffectOf(declaration) ?? inherited;
  return effect === 'stores' ? undefined : effect;
}

/** Turns declarations into parts, each with its own name and address. */
class Expander {
  private parts = 0;

  constructor(private readonly document: SvdDocument) {}

  group(declaration: Declaration, name: string, description: string, scope: Scope): Group {
    const members = lazy(() => {
      const all = declaration.members().flatMap((member) => this.expand(member, scope));
      return scope.path === '' ? all : all.sort((a, b) => Number(a.address - b.address));
    });
    return {
      kind: 'group',
      name,
      path: scope.path,
      description,
      address: scope.address,
      members,
    };
  }

  private expand(declaration: Declaration, outer: Scope): (Group | Register)[] {
    const tag = declaration.tag === 'peripheral' ? 'baseAddress' : 'addressOffset';
    const offset = declaration.number(tag);
    if (offset === undefined || outer.depth > MAX_CLUSTER_DEPTH) {
      const problem = offset === undefined ? `has no <${tag}>` : `is nested more than ${MAX_CLUSTER_DEPTH} deep`;
      declaration.warn(`${problem}, and is left out`);
      return [];
    }
    const first = within(outer, declaration, offset);
    return this.instances(declaration).flatMap(({ name, description, offset: step }) => {
      const scope = { ...first, path: outer.path ? `${outer.path}.${name}` : name, address: first.address + step };
      return declaration.tag === 'register'
        ? (this.register(declaration, name, description, scope) ?? [])
        : this.group(declaration, name, description, scope);
    });
  }

  private instances(declaration: Declaration): (Instance & { description: string })[] {
    const instances = instancesOf(declaration);
    this.count(instances.length);
    const description = descriptionOf(declaration);
    return instances.map(({ name, offset, index }) => ({
      name,
      offset,
      index,
      description: description.replaceAll('%s', () => index),
    }));
  }

  private count(parts: number): void {
    this.parts += Math.max(parts, 1);
    if (this.parts > MAX_PARTS)
      throw this.document.error(
        `it describes more than ${MAX_PARTS} registers, fields and values`,
        'check its <dim> elements',
      );
  }

  private register(declaration: Declaration, name: string, description: string, scope: Scope): Register | undefined {
    const size = REGISTER_SIZES.find((bytes) => bytes * 8 >= scope.bits);
    if (size === undefined) return void declaration.warn('is wider than 64 bits, and is left out');
    const members = lazy(() => declaration.members());
    const fields = lazy(() =>
      members()
        .flatMap((member) => this.fields(member, register, scope.access))
        .sort((a, b) => a.lsb - b.lsb),
    );
    const own = rights(scope.access);
    const register: Register = {
      kind: 'register',
      name,
      path: scope.path,
      description,
      address: scope.address,
      size,
      resetValue: BigInt.asUintN(size * 8, scope.resetValue),
      writeEffect: effectOr(declaration, undefined),
      get fields(): Field[] {
        return fields();
      },
      get isReadable(): boolean {
        return declaration.text('access') || fields().length === 0
          ? own.isReadable
          : fields().some(({ isReadable }) => isReadable);
      },
      get isWritable(): boolean {
        return own.isWritable || fields().some(({ isWritable }) => isWritable);
      },
      get hasReadEffect(): boolean {
        return [declaration, ...members()].some((each) => each.text('readAction'));
      },
    };
    return register;
  }

  private fields(declaration: Declaration, register: Register, access: string): Field[] {
    const bits = bitsOf(declaration);
    const namedValues = namedValuesOf(declaration);
    this.count(namedValues.length);
    return this.instances(declaration).flatMap(({ name, description, offset }) => {
      const lsb = (bits?.lsb ?? 0) + Number(offset);
      if (!bits?.width || lsb + bits.width > register.size * 8) {
        declaration.warn(`${bits?.width ? 'lies outside its register' : 'has no bits'}, and is left out`);
        return [];
      }
      return {
        kind: 'field',
        name,
        path: `${register.path}.${name}`,
        description,
        register,
        lsb,
        width: bits.width,
        ...rights(declaration.text('access') ?? access),
        writeEffect: effectOr(declaration, register.writeEffect ?? impliedWriteEffect(bits.width, namedValues)),
        namedValues,
      };
    });
  }
}

/** The device that an SVD file describes. Its members are the peripherals. `path` is for messages. */
export function parseSvd(path: string, bytes: Buffer, warn: (message: string) => void): Group {
  const document = new SvdDocument(path, bytes, warn);
  const root = new Declaration(document, document.root);
  const defaults: Scope = { path: '', address: 0n, depth: 0, bits: 32n, access: 'read-write', resetValue: 0n };
  const device = new Expander(document).group(root, root.name, descriptionOf(root), within(defaults, root, 0n));
  if (device.members().length === 0) throw document.error('it describes no peripheral');
  return device;
}

export async function loadSvd(path: string, warn: (message: string) => void = () => undefined): Promise<Group> {
  return parseSvd(path, await readFirmwareFile(path, MAX_FILE_BYTES), warn);
}
