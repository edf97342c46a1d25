/** A small seeded generator: mulberry32. */
export function seeded(seed: number) {
  let state = seed;
  const word = () => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    const more = mixed ^ (mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61));
    return (more ^ (more >>> 14)) >>> 0;
  };
  const below = (limit: number) => word() % limit;
  return { word, below, pick: (choices) => choices[below(choices.length)] };
}
