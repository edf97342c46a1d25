import type { RegisterAccess } from '../backend/backend.js';
import type { RegisterInfo } from '../backend/description.js';
import { Refusal } from '../backend/refusal.js';
import type { ByteOrder } from '../common/words.js';

const PAIRS = 16;

/** A register that is made of bytes of others. */
interface View {
  readonly parts: readonly RegisterInfo[];
  readonly start: number;
}

/**
 * On Arm `d0` is `s0` and `s1` together, and a stub may describe only the one kind. This adds the other, and reaches it
 * through those that the stub has.
 */
export function withFloatPairs(
  access: RegisterAccess,
  find: (name: string) => RegisterInfo | undefined,
  order: ByteOrder,
): { access: RegisterAccess; added: RegisterInfo[] } {
  const views = new Map<RegisterInfo, View>();
  for (let index = 0; index < PAIRS; index++) {
    const names = [`s${2 * index}`, `s${2 * index + 1}`];
    if (order === 'big') names.reverse();
    const [whole, halves] = [find(`d${index}`), names.flatMap((name) => find(name) ?? [])];
    if (whole?.bits === 64 && halves.length === 0)
      for (const [half, name] of names.entries())
        views.set({ ...whole, name, bits: 32, type: 'ieee_single' }, { parts: [whole], start: half * 4 });
    else if (!whole && halves[0]?.bits === 32 && halves[1])
      views.set({ ...halves[0], name: `d${index}`, bits: 64, type: 'ieee_double' }, { parts: halves, start: 0 });
  }
  return { access: views.size > 0 ? throughViews(access, views) : access, added: [...views.keys()] };
}

function throughViews(access: RegisterAccess, views: ReadonlyMap<RegisterInfo, View>): RegisterAccess {
  const readParts = async ({ parts }: View): Promise<Buffer | undefined> => {
    const all: (Buffer | undefined)[] = [];
    for (const part of parts) all.push(await access.read(part));
    return all.every((bytes) => bytes !== undefined) ? Buffer.concat(all) : undefined;
  };
  const write: RegisterAccess['write'] = async (register, bytes) => {
    const view = views.get(register);
    if (!view) return access.write?.(register, bytes);
    const whole = await readParts(view);
    if (!whole) return new Refusal('');
    bytes.copy(whole, view.start);
    for (const [index, part] of view.parts.entries()) {
      const refusal = await access.write?.(
        part,
        whole.subarray((index * part.bits) / 8, ((index + 1) * part.bits) / 8),
      );
      if (refusal) return refusal;
    }
    return undefined;
  };
  return {
    async read(register): Promise<Buffer | undefined> {
      const view = views.get(register);
      return view
        ? (await readParts(view))?.subarray(view.start, view.start + register.bits / 8)
        : access.read(register);
    },
    write: access.write && write,
    prefetch: async (registers) => access.prefetch?.(registers.flatMap((each) => views.get(each)?.parts ?? each)),
    peek: (register) => (views.has(register) ? undefined : access.peek?.(register)),
  };
}
