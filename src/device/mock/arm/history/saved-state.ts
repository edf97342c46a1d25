/** What some objects held at one time. */
export interface SavedState {
  /** In bytes, roughly. */
  readonly size: number;
  /** Puts it back into the same objects. */
  restore(): void;
}

const BYTES_PER_OBJECT = 200;
const BYTES_PER_VALUE = 12;
const leftOut = new WeakSet<object>();

type Properties = Record<string, unknown>;

/** For what is large, and never changes or does not matter. */
export function leaveOutOfHistory(...objects: object[]): void {
  for (const object of objects) leftOut.add(object);
}

function isConstant(object: object): boolean {
  if (ArrayBuffer.isView(object)) return Buffer.isBuffer(object) || object instanceof DataView || leftOut.has(object);
  return leftOut.has(object) || Object.isFrozen(object);
}

function copyOf(object: object): unknown[] | Uint8Array | Properties {
  if (ArrayBuffer.isView(object)) return (object as Uint8Array).slice();
  if (object instanceof Map) return [...object.keys(), ...object.values()];
  return Array.isArray(object) || object instanceof Set ? [...object] : { ...object };
}

function putBack(object: object, copy: ReturnType<typeof copyOf>): void {
  if (ArrayBuffer.isView(copy)) (object as Uint8Array).set(copy);
  else if (!Array.isArray(copy)) {
    const properties = object as Properties;
    for (const key of Object.keys({ ...copy, ...object }))
      if (properties[key] !== copy[key]) properties[key] = copy[key];
  } else if (Array.isArray(object)) Object.assign(object, copy).length = copy.length;
  else if (object instanceof Set) {
    object.clear();
    for (const value of copy) object.add(value);
  } else if (object instanceof Map) {
    object.clear();
    for (let index = 0; index < copy.length / 2; index++) object.set(copy[index], copy[index + copy.length / 2]);
  }
}

/** Copies every object that can be reached from the roots, other than through the constants. */
export function saveState(roots: readonly object[], constants: readonly object[]): SavedState {
  const objects = new Set(roots);
  const copies: ReturnType<typeof copyOf>[] = [];
  let size = 0;
  for (const object of objects) {
    const copy = copyOf(object);
    const values = ArrayBuffer.isView(copy) ? [] : Array.isArray(copy) ? copy : Object.values(copy);
    copies.push(copy);
    size += BYTES_PER_OBJECT + (ArrayBuffer.isView(copy) ? copy.byteLength : BYTES_PER_VALUE * values.length);
    for (const value of values)
      if (typeof value === 'object' && value && !objects.has(value) && !isConstant(value) && !constants.includes(value))
        objects.add(value);
  }
  const originals = [...objects];
  return {
    size,
    restore(): void {
      for (const [index, copy] of copies.entries()) putBack(originals[index] as object, copy);
    },
  };
}
