import type { XmlElement } from '../../common/xml.js';
import type { SvdDocument } from './document.js';

const MAX_DERIVATIONS = 64;
const CONTAINERS = new Set(['peripherals', 'registers', 'fields']);
const MEMBERS = new Set(['peripheral', 'cluster', 'register', 'field', 'enumeratedValues', 'enumeratedValue']);
const SCALES: Readonly<Record<string, bigint>> = { k: 10n, m: 20n, g: 30n, t: 40n };

/** How many `derivedFrom` paths are being followed, one inside another. */
let followed = 0;

/** Decimal, `0x` hex, or binary after `#` or `0b`, perhaps with a scale such as `k`. */
export function parseNumber(text: string): bigint | undefined {
  const [, digits, scale = ''] =
    /^\+?(0x[\da-f]{1,32}|0b[01]{1,64}|\d{1,32})([kmgt])?(?:ul?)?$/.exec(text.toLowerCase().replace(/^#/, '0b')) ?? [];
  return digits === undefined ? undefined : BigInt(digits) << (SCALES[scale] ?? 0n);
}

/** An element as the file declares it, with `derivedFrom` resolved, before arrays are expanded. */
export class Declaration {
  readonly name: string;
  private knownBase: { base: Declaration | undefined } | undefined;
  private knownOwnMembers: readonly Declaration[] | undefined;

  constructor(
    readonly document: SvdDocument,
    private readonly element: XmlElement,
    private readonly parent?: Declaration,
  ) {
    this.name = this.own('name') ?? '';
  }

  get tag(): string {
    return this.element.name;
  }

  /** An empty element counts as a missing one. */
  own(tag: string): string | undefined {
    return this.element.children.find(({ name }) => name === tag)?.text.trim() || undefined;
  }

  /** Itself, what it is derived from, and so on. */
  lineage(): Declaration[] {
    const lineage: Declaration[] = [this];
    for (let base = this.base(); base; base = base.base()) {
      if (lineage.includes(base) || lineage.length > MAX_DERIVATIONS) {
        this.warn(`is derived in a circle, or through more than ${MAX_DERIVATIONS} others`);
        break;
      }
      lineage.push(base);
    }
    return lineage;
  }

  text(tag: string): string | undefined {
    return (
      this.own(tag) ??
      this.lineage()
        .find((each) => each.own(tag))
        ?.own(tag)
    );
  }

  number(tag: string, text = this.text(tag)): bigint | undefined {
    const value = text === undefined ? undefined : parseNumber(text);
    if (text !== undefined && value === undefined)
      this.warn(`has "${text.slice(0, 40)}" for <${tag}>, which is no number`);
    return value;
  }

  /** Its members override inherited ones of the same name. Fields and values replace the inherited ones entirely. */
  members(): readonly Declaration[] {
    const isMerged = this.tag === 'peripheral' || this.tag === 'cluster';
    let members = this.ownMembers();
    for (const base of this.lineage().slice(1)) {
      if (members.length > 0 && !isMerged) break;
      const names = new Set(members.map(({ name }) => name));
      members = [...base.ownMembers().filter(({ name }) => !names.has(name)), ...members];
    }
    return members;
  }

  warn(problem: string): void {
    this.document.warn(`${this.tag} ${this.path} ${problem}`);
  }

  private get path(): string {
    const name = this.name.slice(0, 80) || '(unnamed)';
    return this.parent?.parent ? `${this.parent.path}.${name}` : name;
  }

  private ownMembers(): readonly Declaration[] {
    this.knownOwnMembers ??= this.element.children
      .flatMap((child) => (CONTAINERS.has(child.name) ? this.document.childrenOf(child) : child))
      .filter(({ name }) => MEMBERS.has(name))
      .map((child) => new Declaration(this.document, child, this));
    return this.knownOwnMembers;
  }

  private base(): Declaration | undefined {
    const path = this.element.attributes.get('derivedFrom')?.trim();
    if (!path || this.knownBase) return this.knownBase?.base;
    // Set first, since the path may lead through this very element.
    this.knownBase = { base: undefined };
    try {
      if (++followed <= MAX_DERIVATIONS) this.knownBase.base = this.lookUp(path.split('.'));
    } catch (error) {
      this.knownBase = undefined;
      throw error;
    } finally {
      followed--;
    }
    if (!this.knownBase.base) this.warn(`is derived from "${path.slice(0, 80)}", which is not there`);
    return this.knownBase.base;
  }

  /** Searches from the nearest scope outwards. A set of values may be named without its field and register. */
  private lookUp(names: readonly string[]): Declaration | undefined {
    const isFit = (found: Declaration): boolean => found !== this && found.tag === this.tag;
    for (let scope = this.parent; scope; scope = scope.parent) {
      const found = scope.follow(names).find(isFit);
      if (found) return found;
    }
    if (this.tag !== 'enumeratedValues') return undefined;
    for (let scope = this.parent; scope; scope = scope.parent) {
      const found = scope.followFromAnywhere(names).find(isFit);
      if (found) return found;
    }
    return undefined;
  }

  private follow(names: readonly string[]): Declaration[] {
    let found: Declaration[] = [this];
    for (const wanted of names)
      found = [...new Set(found.flatMap((each) => each.members().filter((member) => member.answersTo(wanted))))];
    return found;
  }

  private followFromAnywhere(names: readonly string[]): Declaration[] {
    return [...this.follow(names), ...this.ownMembers().flatMap((member) => member.followFromAnywhere(names))];
  }

  /** An array is named as it is declared, without its placeholder, or by one of its elements. */
  private answersTo(wanted: string): boolean {
    const { name } = this;
    if (!name.includes('%s')) return name === wanted;
    const [before = '', after = ''] = name.split(/\[%s\]|%s/);
    const index = wanted.slice(before.length, wanted.length - after.length);
    return wanted.startsWith(before) && wanted.endsWith(after) && /^\[?(?:%s|\d*|[A-Z])\]?$/.test(index);
  }
}
