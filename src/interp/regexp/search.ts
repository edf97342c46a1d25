import { foldCase } from '../values/characters.js';
import { TclError } from '../values/completion.js';
import type { Dfa, Subject } from './dfa.js';
import type { Pattern } from './parser.js';
import type { Part } from './plan.js';

/** Back references can make a search try exponentially many splits, and nothing could interrupt it. */
const MAX_SPLITS = 1_000_000;
const MORE_SPLITS_PER_CHARACTER = 100;

/** One search by Tcl's rules: the earliest match, of the preferred length, then dissected into its groups. */
export class Search implements Subject {
  /** The start and end of the match and then of each group; -1 for a group that took no part. */
  private readonly spans: number[] = [];
  private cuts = 0;

  constructor(
    private readonly pattern: Pattern,
    readonly text: string,
    readonly origin: number,
  ) {
    for (let group = 0; group <= pattern.groupCount; group++) this.spans.push(-1, -1);
  }

  /** `searchDfa` is the unanchored automaton of `root`. */
  run(root: Part, searchDfa: Dfa): number[] | undefined {
    const { length } = this.text;
    const earliest = searchDfa.skipToMatch(this, this.origin);
    for (let begin = earliest; begin >= 0 && begin <= length; begin++) {
      const end = root.hasBackreference
        ? this.checkedEnd(root, begin)
        : root.dfa.end(this, begin, length, root.prefers === 'shortest');
      if (end < 0) continue;
      if (!root.hasBackreference) this.dissect(root, begin, end);
      this.setSpan(0, begin, end);
      return this.spans;
    }
    return undefined;
  }

  /** The automaton overestimates back references, so each end that it offers has to be tried. */
  private checkedEnd(root: Part, begin: number): number {
    return this.candidates(root, begin, this.text.length).findLast((end) => this.attempt(root, begin, end)) ?? -1;
  }

  /** The ends of `part`, with the one it prefers last. */
  private candidates(part: Part, begin: number, limit: number): number[] {
    const ends = part.dfa.ends(this, begin, limit);
    return part.prefers === 'shortest' ? ends.reverse() : ends;
  }

  private covers(part: Part, begin: number, end: number): boolean {
    if (++this.cuts > MAX_SPLITS + MORE_SPLITS_PER_CHARACTER * this.text.length && part.hasBackreference) {
      const problem = 'regular expression is too complex';
      throw new TclError(`error while matching regular expression: ${problem}`, ['REGEXP', 'REG_ETOOBIG', problem]);
    }
    return part.dfa.end(this, begin, end, false) === end;
  }

  private setSpan(group: number, begin: number, end: number): void {
    this.spans[group * 2] = begin;
    this.spans[group * 2 + 1] = end;
  }

  private forget(part: Part): void {
    for (const group of part.groups) this.setSpan(group, -1, -1);
  }

  /** Like `dissect`, for a part that may have been tried before. */
  private attempt(part: Part, begin: number, end: number): boolean {
    this.forget(part);
    return this.dissect(part, begin, end);
  }

  /** Finds the groups in a stretch that the part's automaton accepts. Only a back reference can make this fail. */
  private dissect(part: Part, begin: number, end: number): boolean {
    const { shape } = part;
    if (part.isOpaque) return true;
    switch (shape.kind) {
      case 'whole':
        return true;
      case 'capture':
        if (!this.dissect(shape.body, begin, end)) return false;
        this.setSpan(shape.number, begin, end);
        return true;
      case 'choice':
        return shape.branches.some((branch) => this.covers(branch, begin, end) && this.dissect(branch, begin, end));
      case 'pair':
        return this.sharePair(part, shape.left, shape.right, begin, end);
      case 'loop':
        return this.dissectLoop(shape.body, shape.min, shape.max, begin, end);
      case 'backreference':
        return this.repeatsGroup(shape.number, shape.min, shape.max, this.text.slice(begin, end));
    }
  }

  private sharePair(pair: Part, left: Part, right: Part, begin: number, end: number): boolean {
    const middles = this.candidates(left, begin, end);
    for (let middle = middles.pop(); middle !== undefined; middle = middles.pop()) {
      // One of the split points must fit, so the last one left needs no check.
      const isCertain = middles.length === 0 && !pair.hasBackreference;
      if (!isCertain && !this.covers(right, middle, end)) continue;
      if (this.dissect(left, begin, middle) && this.dissect(right, middle, end)) return true;
      this.forget(pair);
    }
    return false;
  }

  /** Splits a range into repetitions, each as the body prefers. One is empty only if `min` cannot be met otherwise. */
  private dissectLoop(body: Part, min: number, max: number, begin: number, end: number): boolean {
    if (min === 0 && begin === end) return true;
    const rounds = [{ start: begin, stops: this.candidates(body, begin, end) }];
    const deadEnds = new Set<number>();
    for (let round = rounds.at(-1); round; round = rounds.at(-1)) {
      const { start } = round;
      const count = rounds.length;
      const stop = round.stops.pop();
      if (stop === undefined) {
        rounds.pop();
        continue;
      }
      if (stop === start && stop < end && (count >= min || min - count < end - stop)) continue;
      if (stop === end) {
        if (count >= min && this.attempt(body, start, end)) return true;
        continue;
      }
      const situation = stop * 256 + (max === Infinity ? Math.min(count, min) : count);
      if (count >= max || deadEnds.has(situation)) continue;
      if (body.hasBackreference && !this.attempt(body, start, stop)) continue;
      deadEnds.add(situation);
      rounds.push({ start: stop, stops: this.candidates(body, stop, end) });
    }
    return false;
  }

  private repeatsGroup(group: number, min: number, max: number, stretch: string): boolean {
    const start = this.spans[group * 2] as number;
    if (start < 0) return false;
    const captured = this.text.slice(start, this.spans[group * 2 + 1]);
    if (captured === '') return stretch === '';
    const count = stretch.length / captured.length;
    if (!Number.isInteger(count) || count < min || count > max) return false;
    const repeated = captured.repeat(count);
    return this.pattern.nocase ? foldCase(repeated) === foldCase(stretch) : repeated === stretch;
  }
}
