import { posix } from 'node:path';
import { DeviceError, printable, quote } from '../../common/errors.js';
import { didYouMean } from '../../common/suggest.js';
import type { DataModel } from '../../firmware/data-model.js';
import { At, Tag } from '../../firmware/dwarf/constants.js';
import type { Entry } from '../../firmware/dwarf/entry.js';
import { declarationOf, linkNameOf, qualifiedName } from '../../firmware/dwarf/names.js';
import type { Firmware, Site } from '../../firmware/firmware.js';
import { noDebugInfo } from '../../firmware/sites.js';
import { ambiguous } from '../../firmware/symbol-table.js';
import { OPAQUE, Types, unprototyped } from '../../firmware/types.js';
import type { Core } from '../../target/core.js';
import type { LiveFrame } from '../stack/backtrace.js';
import { FrameCache } from '../stack/frame-cache.js';
import { findFrame } from '../stack/selected-frame.js';
import type { Stack } from '../stack/unwind.js';
import { findSymbol } from '../symbols.js';
import { FrameStorage } from './frame-storage.js';
import { findMember } from './members.js';
import { registerValue } from './register-values.js';
import { Access, addressOf } from './storage.js';
import { Variable, type World } from './variable.js';
import { preferring, VisibleNames } from './visible-names.js';

/** The values that can be seen from one frame, or with no frame the static ones alone. It lasts for one stop. */
export class Scope implements World {
  readonly access: Access;
  readonly model: DataModel;

  private constructor(
    cache: FrameCache,
    readonly names: VisibleNames,
    readonly frame?: LiveFrame,
    private readonly storage = new FrameStorage(cache, undefined),
  ) {
    this.access = new Access(cache.core, cache.signal);
    this.model = names.model;
  }

  /** With no level: that of the selected frame, or of none if the core is not halted. */
  static async of(core: Core, level: number | undefined, signal?: AbortSignal): Promise<Scope> {
    const firmware = level === undefined ? core.firmware : core.requireFirmware();
    if (level !== undefined) await core.control.requireHalted();
    if (!firmware || !core.control.isHalted) return Scope.statics(core, signal);
    const { stack, frame } = await findFrame(core, level, signal);
    return Scope.ofFrame(stack, frame);
  }

  /** That of no frame, wherever the core is. */
  static statics(core: Core, signal?: AbortSignal): Scope {
    const { firmware, registers } = core;
    const addressSize = (registers.find('pc')?.bits ?? 32) > 32 ? 8 : 4;
    const names = firmware ? VisibleNames.at(firmware, undefined) : VisibleNames.none(addressSize);
    return new Scope(new FrameCache(core, firmware, signal), names);
  }

  /** For a frame of any stack, such as a task's. */
  static ofFrame(stack: Stack, frame: LiveFrame): Scope {
    const { activation } = frame;
    const { cache } = activation;
    const names = VisibleNames.at(cache.core.requireFirmware(), frame);
    return new Scope(cache, names, frame, new FrameStorage(cache, { stack, activation }));
  }

  /** For code that need not be running: its locals have their types, and no values. */
  static at(core: Core, site: Site, signal?: AbortSignal): Scope {
    const firmware = core.requireFirmware();
    return new Scope(new FrameCache(core, firmware, signal), VisibleNames.at(firmware, firmware.callsAt(site)[0]));
  }

  get firmware(): Firmware {
    return this.access.core.requireFirmware();
  }

  /** The frame's parameters and variables. An inner one hides an outer one of the same name. */
  locals(): ReadonlyMap<string, Entry> {
    this.requireDebugInfo();
    return this.names.locals();
  }

  async variableOf(entry: Entry, name: string): Promise<Variable> {
    const types = new Types(this.firmware.index);
    const type = entry.tag === Tag.enumerator && entry.parent ? types.build(entry.parent) : types.of(entry);
    return new Variable(this, name, type, await this.storage.storageOf(entry, type.size));
  }

  async definitionOf(declaration: Entry, name: string): Promise<Variable> {
    const spelled = qualifiedName(declaration) ?? '';
    if (declaration.tag === Tag.subprogram) {
      const method = this.findSymbol(spelled);
      if (method) return method.named(name);
      throw new DeviceError('USAGE', `${quote(spelled)} has no code of its own; it was inlined, or is not used`);
    }
    const defined = await this.best(this.firmware.index.values().get(spelled) ?? [], name);
    if (defined) return defined;
    const declared = await this.variableOf(declaration, name);
    const symbol = this.firmware.symbols.find(linkNameOf(declaration) ?? '');
    return symbol && declaration.has(At.linkName) ? Variable.at(this, name, declared.type, symbol.address) : declared;
  }

  /** A variable or an enumerator. Undefined if there is none of that name. */
  async find(name: string): Promise<Variable | undefined> {
    const { names } = this;
    const local = names.locals().get(name);
    if (local) return this.variableOf(local, name);
    const self = names.isMemberOfThis(name.replace(/.+::/, '')) ? names.locals().get('this') : undefined;
    const pointer = self && (await this.variableOf(self, 'this'));
    const member = pointer && (await findMember(pointer, name));
    return member ?? this.best(names.statics(name), name);
  }

  /** Also a function, a symbol with no debug information, or `$register`. */
  async named(name: string): Promise<Variable> {
    const { core } = this.access;
    const variable = (await this.find(name)) ?? this.findSymbol(name) ?? (await this.findThreadLocal(name));
    if (variable) return variable;
    if (name.startsWith('$')) {
      const register = await registerValue(this, name, this.frame?.activation);
      if (register) return register;
      core.registers.named(name.slice(1));
    }
    this.requireDebugInfo();
    const { names } = this;
    const isMacroLike = !names.hasMacros && /^[A-Z][A-Z\d_]+$/.test(name);
    const hint = this.frame ? 'see "locals" for the names in this frame' : 'a local variable needs a halted core';
    const known = [...names.locals().keys(), ...this.firmware.index.values().keys()];
    const advice = names.macroNamed(name)
      ? 'it is a macro that needs arguments, or that leads back to itself'
      : printable(didYouMean(name, known, isMacroLike ? 'if it is a macro, build with -g3' : hint));
    throw new DeviceError('USAGE', `no variable ${quote(name)}; ${advice}`);
  }

  private requireDebugInfo(): void {
    if (!this.firmware.hasDebugInfo) throw noDebugInfo(this.firmware, 'variables');
    if (this.firmware.dwarf.damage && !this.names.code) throw this.firmware.dwarf.damage;
  }

  private findSymbol(name: string): Variable | undefined {
    const { firmware } = this.access.core;
    const symbol = firmware && findSymbol(firmware, name.replace(/^::/, ''), this.names.code?.unit);
    if (!symbol) return undefined;
    const { index, dwarf } = firmware;
    const isFunction = symbol.kind === 'function';
    const entry = isFunction ? dwarf.ownerOf(symbol.address)?.subprogram : index.externs().get(symbol.name)?.[0];
    const types = new Types(index);
    const declared = entry && (isFunction ? types.build(entry) : types.of(entry));
    return Variable.at(this, name, declared ?? (isFunction ? unprototyped(this.model.int) : OPAQUE), symbol.address);
  }

  /** Such as the `errno` of a C library that has no debug information. */
  private async findThreadLocal(name: string): Promise<Variable | undefined> {
    const { firmware } = this.access.core;
    if (!firmware?.threadLocals().some((symbol) => symbol.name === name)) return undefined;
    const [declaration] = firmware.index.externs().get(name) ?? [];
    if (declaration) return this.variableOf(declaration, name);
    throw new DeviceError(
      'UNSUPPORTED',
      `${quote(name)} is thread-local, and has no type; use it in a file that is built with -g`,
    );
  }

  private async best(entries: readonly Entry[], spelled: string): Promise<Variable | undefined> {
    const { code } = this.names;
    const all: { entry: Entry; variable: Variable }[] = [];
    for (const entry of entries) all.push({ entry, variable: await this.variableOf(entry, spelled) });
    let found = preferring(all, ({ entry }) => code && declarationOf(entry).unit === declarationOf(code).unit);
    found = preferring(found, ({ variable }) => variable.storage.some(({ kind }) => kind !== 'nowhere'));
    found = preferring(found, ({ entry }) => entry.holderOf(At.external));
    // A header's variables and enumerators come again in every unit that includes it.
    const distinct = new Map(
      found.map(({ entry, variable }) => [
        addressOf(variable.storage) ?? `${entry.holderOf(At.constant)?.integer(At.constant)}`,
        entry,
      ]),
    );
    if (distinct.size < 2) return found[0]?.variable;
    throw ambiguous(
      spelled,
      [...distinct.values()].map((entry) => `${posix.basename(entry.unit.root.name ?? '')}:${qualifiedName(entry)}`),
    );
  }
}
