import { MAX_NESTING } from './dwarf/entry.js';
import type { Type } from './types.js';

/** A type as C declares it, around the name of a variable if one is given: `int (*filter)(int)`. */
export function typeName(type: Type, declarator = '', depth = 0): string {
  if (depth > MAX_NESTING) return '...';
  const qualifiers = [...new Set(type.qualifiers)].join(' ');
  const isNamed = type.name || (type.kind !== 'pointer' && type.kind !== 'array' && type.kind !== 'function');
  if (isNamed) return [qualifiers, type.name?.() ?? '?', declarator].filter(Boolean).join(' ');
  if (type.kind === 'pointer') {
    const inner = `${type.isReference ? '&' : '*'}${[qualifiers, declarator].filter(Boolean).join(' ')}`;
    return typeName(type.target(), inner, depth + 1);
  }
  const bound = /^[*&]/.test(declarator) ? `(${declarator})` : declarator;
  if (type.kind === 'array') {
    // An array's qualifiers are its elements'.
    const element = { ...type.element, qualifiers: type.element.qualifiers ?? type.qualifiers };
    return typeName(element, `${bound}[${type.count ?? ''}]`, depth + 1);
  }
  // Only the result is followed far, so that a corrupt type cannot branch without end.
  const parameters = type.parameters().map((each) => typeName(each, '', depth + MAX_NESTING / 5));
  if (type.isVariadic && parameters.length > 0) parameters.push('...');
  const list = parameters.join(', ') || (type.isVariadic ? '' : 'void');
  return typeName(type.returns(), `${bound}(${list})`, depth + 1);
}

/** The type behind any typedefs. */
export function withoutTypedefs(type: Type): Type {
  return type.aliased ? withoutTypedefs(type.aliased) : type;
}
