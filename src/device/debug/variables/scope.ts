import { posix } from 'node:path';
import { DeviceError, plural, printable, quote } from '../../common/errors.js';
import { didYouMean } from '../../common/suggest.js';
import { At, Tag } from '../../firmware/dwarf/constants.js';
import type { Entry } from '../../firmware/dwarf/entry.js';
import { declarationOf, qualifiedName, qualifiersOf } from '../../firmware/dwarf/names.js';
import type { Firmware } from '../../firmware/firmware.js';
import { namesFile, noDebugInfo, splitFile } from '../../firmware/sites.js';
import { ambiguous, lookUpName } from '../../firmware/symbol-table.js';
import { Types } from '../../firmware/types.js';
import type { Core } from '../../target/core.js';
import { takenForRegister } from '../register-slip.js';
import { framesOf, type LiveFrame } from '../stack/backtrace.js';
import { FrameCache } from '../stack/frame-cache.js';
import { Stack } from '../stack/unwind.js';
import { FrameStorage } from './frame-storage.js';
import { Access, addressOf } from './storage.js';
import { Variable, type World } from './variable.js';

/** A copy of a function may leave out the variables that it has lost. Its origin still lists them. */
function variablesIn(scope: Entry): Entry[] {
  const declared = (each: Entry): Entry[] =>
    each.children.filter(
      (child) =>
        (child.tag === Tag.variable || child.tag === Tag.parameter) && child.name && !child.has(At.declaration),
    );
  const origin = scope.reference(At.origin);
  return [...(origin ? declared(origin) : []), ...declared(scope)];
}

async function frameAt(stack: Stack, level: number): Promise<LiveFrame> {
  let count = 0;
  for await (const frame of framesOf(stack)) if (count++ === level) return frame;
  throw new DeviceError('USAGE', `there is no frame ${level}, as the stack has ${plural(count, 'frame')}; see "bt"`);
}

/** The names that can be seen from one frame, or with no frame the static ones alone. */
export class Scope implements World {
  readonly access: Access;
  readonly firmware: Firmware;
  private readonly types: Types;

  private constructor(
    cache: FrameCache,
    private readonly frame: LiveFrame | undefined,
    private readonly storage: FrameStorage,
  ) {
    this.firmware = cache.core.requireFirmware();
    this.access = new Access(cache.core, cache.signal);
    this.types = new Types(this.firmware.index);
  }

  /** With no level: that of the innermost frame, or of none if the core is not halted. */
  static async of(core: Core, level: number | undefined, signal?: AbortSignal): Promise<Scope> {
    const firmware = core.requireFirmware();
    if (!firmware.hasDebugInfo) throw noDebugInfo(firmware, 'variables');
    const cache = new FrameCache(core, firmware, signal);
    if (level !== undefined) await core.control.requireHalted();
    if (!core.control.isHalted) return new Scope(cache, undefined, new FrameStorage(cache, undefined));
    const stack = await Stack.of(cache);
    const frame = await frameAt(stack, level ?? 0);
    return new Scope(cache, frame, new FrameStorage(cache, { stack, activation: frame.activation }));
  }

  /** The frame's parameters and variables. An inner one hides an outer one of the same name. */
  locals(): Map<string, Entry> {
    return new Map(this.frame?.scopes.flatMap(variablesIn).map((entry) => [entry.name ?? '', entry]));
  }

  async variableOf(entry: Entry, name: string): Promise<Variable> {
    const type = entry.tag === Tag.enumerator && entry.parent ? this.types.build(entry.parent) : this.types.of(entry);
    return new Variable(this, name, type, await this.storage.storageOf(entry, type.size));
  }

  /** Undefined if there is none of that name. */
  async find(name: string): Promise<Variable | undefined> {
    const locals = this.locals();
    const local = locals.get(name);
    if (local) return this.variableOf(local, name);
    const self = locals.get('this');
    const members = self && (await (await this.variableOf(self, 'this')).members().catch(() => undefined));
    return members?.get(name) ?? this.findStatic(name);
  }

  async named(name: string): Promise<Variable> {
    const variable = await this.find(name);
    if (variable) return variable;
    const { index, symbols } = this.firmware;
    const slip = name.startsWith('$') && takenForRegister(this.access.core, name, 'variable');
    if (slip) throw slip;
    const hint = this.frame ? 'see "locals" for the names in this frame' : 'a local variable needs a halted core';
    const advice =
      symbols.matching(name).length > 0
        ? 'that symbol has no type, so use "sym" or "rd"'
        : printable(didYouMean(name, [...this.locals().keys(), ...index.values().keys()], hint));
    throw new DeviceError('USAGE', `no variable ${quote(name)}; ${advice}`);
  }

  private async findStatic(spelled: string): Promise<Variable | undefined> {
    const { file, name } = splitFile(spelled);
    const { index, dwarf } = this.firmware;
    const fileOf = (entry: Entry): string | undefined =>
      dwarf.sourceOf(entry, At.declaredFile, At.declaredLine)?.file ?? entry.unit.root.name;
    const code = this.frame?.scopes[0];
    const around = code ? qualifiersOf(code) : [];
    const nearest = around
      .map((_, depth) => index.values().get([...around.slice(0, depth + 1), name].join('::')))
      .findLast(Boolean);
    const entries = (nearest ?? lookUpName(index.values(), name)).filter(
      (entry) => file === undefined || namesFile(file, fileOf(entry)) || namesFile(file, entry.unit.root.name),
    );
    let found: { entry: Entry; variable: Variable }[] = [];
    for (const entry of entries) found.push({ entry, variable: await this.variableOf(entry, spelled) });
    const prefer = (test: (each: (typeof found)[number]) => unknown): void => {
      if (found.some(test)) found = found.filter(test);
    };
    prefer(({ entry }) => code && declarationOf(entry).unit === declarationOf(code).unit);
    prefer(({ variable }) => variable.storage.some(({ kind }) => kind !== 'nowhere'));
    prefer(({ entry }) => entry.holderOf(At.external));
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
