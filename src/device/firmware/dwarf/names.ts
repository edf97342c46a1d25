import { plainName } from '../demangle.js';
import { At, Language, Tag } from './constants.js';
import { type Entry, MAX_NESTING } from './entry.js';

const QUALIFIERS = new Set<number>([Tag.namespace, Tag.class, Tag.structure, Tag.union, Tag.subprogram]);

/** What the linker calls a function or a variable. */
export function linkNameOf(entry: Entry): string | undefined {
  const named = entry.firstOrigin((each) => each.has(At.linkName) || each.has(At.oldLinkName));
  return named ? (named.string(At.linkName) ?? named.string(At.oldLinkName)) : entry.name;
}

/** The first declaration of what an entry defines, or is a copy of. */
export function declarationOf(entry: Entry): Entry {
  return entry.firstOrigin((each) => !each.origin) ?? entry;
}

/** The names of the namespaces, classes and functions around an entry, outermost first. */
export function qualifiersOf(entry: Entry): string[] {
  const names: string[] = [];
  let outer = declarationOf(entry).parent;
  for (let hops = 0; outer && hops < MAX_NESTING; hops++, outer = declarationOf(outer).parent) {
    const name = QUALIFIERS.has(outer.tag) || outer.has(At.enumClass) ? outer.name : undefined;
    if (name) names.unshift(name);
  }
  return names;
}

/** Such as `hal::Uart::write`. */
export function qualifiedName(entry: Entry): string | undefined {
  const { name } = entry;
  return name && [...qualifiersOf(entry), name].join('::');
}

/** Rust's entries put a method in a namespace called `{impl#3}`, whereas its symbol names the type. */
export function functionName(entry: Entry): string | undefined {
  const linkName = entry.unit.root.number(At.language) === Language.rust ? linkNameOf(entry) : undefined;
  return linkName && linkName !== entry.name ? plainName(linkName) : qualifiedName(entry);
}
