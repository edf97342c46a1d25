import { codeAt, lengthOf } from '../values/value.js';
import { holds, Nfa, Side, type Step, sideOf } from './nfa.js';
import { type Lookahead, NEWLINE, type Node } from './tree.js';

/** A string as one search sees it: nothing before `origin` is visible. */
export interface Subject {
  readonly text: string;
  readonly origin: number;
}

/** Whether `^` matches where a search begins. As in Tcl, it does after a newline whatever the modes. */
export function startsLine(text: string, origin: number): boolean {
  return origin === 0 || text.charCodeAt(origin - 1) === NEWLINE;
}

/** Stands for the end of the text among character codes. */
const END = 0x10000;
const TABLE_SIZE = 0x100;
const MAX_STATES = 2000;

class State {
  readonly table: (State | undefined)[] = new Array(TABLE_SIZE);
  readonly others = new Map<number, State>();
  readonly isIdle: boolean;

  constructor(
    /** The steps that the last character led to, in any order. */
    readonly steps: readonly number[],
    readonly before: Side,
    /** A match ended just before the last character. Anchors need that character to tell. */
    readonly matched: boolean,
  ) {
    this.isIdle = steps.length === 0;
  }
}

/** A set of an automaton's steps that takes no time to empty. */
class StepSet {
  members: number[] = [];
  /** The same in whatever order the members came. */
  hash = 0;
  private readonly marks: number[];
  private generation = 1;

  constructor(stepCount: number) {
    this.marks = new Array<number>(stepCount).fill(0);
  }

  clear(): void {
    this.members = [];
    this.hash = 0;
    this.generation++;
  }

  add(step: number): void {
    if (this.marks[step] === this.generation) return;
    this.marks[step] = this.generation;
    this.members.push(step);
    const scattered = Math.imul(step + 1, 0x9e3779b1);
    this.hash = (this.hash + (scattered ^ (scattered >>> 15))) & 0x3fffffff;
  }

  equals(steps: readonly number[]): boolean {
    return steps.length === this.members.length && steps.every((step) => this.marks[step] === this.generation);
  }
}

/** A deterministic automaton whose states are made as the text calls for them, so that its time is linear. */
export class Dfa {
  /** By the hash of their steps. */
  private readonly states = new Map<number, State[]>();
  private readonly pending: StepSet;
  private readonly reached: StepSet;
  private starts: (State | undefined)[] = [];
  private readonly lookaheads = new Map<Node, Dfa>();
  private readonly hasAnchors: boolean;

  constructor(
    private readonly nfa: Nfa,
    /** A match may begin at any position. */
    private readonly isUnanchored = false,
  ) {
    this.pending = new StepSet(nfa.steps.length);
    this.reached = new StepSet(nfa.steps.length);
    this.hasAnchors = nfa.steps.some((step) => step.kind === 'anchor');
  }

  /** Every position up to `limit` at which a match from `begin` ends, in ascending order. */
  ends(subject: Subject, begin: number, limit: number): number[] {
    const ends: number[] = [];
    let state = this.startAt(subject, begin);
    for (let at = begin; at <= limit && !state.isIdle; at++) {
      state = this.advance(state, subject, at);
      if (state.matched) ends.push(at);
    }
    return ends;
  }

  /** Where the longest match from `begin` ends, or the shortest; -1 if none does by `limit`. */
  end(subject: Subject, begin: number, limit: number, shortest: boolean): number {
    let end = -1;
    let state = this.startAt(subject, begin);
    for (let at = begin; at <= limit && !state.isIdle; at++) {
      state = this.advance(state, subject, at);
      if (!state.matched) continue;
      if (shortest) return at;
      end = at;
    }
    return end;
  }

  /** For an unanchored automaton: a position close before the first match from `from` on, or -1 if there is none. */
  skipToMatch(subject: Subject, from: number): number {
    let earliest = from;
    let state = this.startAt(subject, from);
    for (let at = from; at <= lengthOf(subject.text); at++) {
      if (state.isIdle) earliest = at;
      state = this.advance(state, subject, at);
      if (state.matched) return earliest;
    }
    return -1;
  }

  private startAt({ text, origin }: Subject, at: number): State {
    let before: Side = Side.other;
    if (this.hasAnchors && at > origin) before = sideOf(text.charCodeAt(at - 1));
    else if (this.hasAnchors) before = startsLine(text, origin) ? Side.edge : Side.cut;
    const state = this.starts[before] ?? this.firstState(before);
    this.starts[before] = state;
    return state;
  }

  private firstState(before: Side): State {
    this.reached.clear();
    if (!this.isUnanchored) this.reached.add(this.nfa.start);
    return this.intern(before, false);
  }

  private advance(state: State, subject: Subject, at: number): State {
    const code = at < lengthOf(subject.text) ? codeAt(subject.text, at) : END;
    return (code < TABLE_SIZE ? state.table[code] : state.others.get(code)) ?? this.explore(state, code, subject, at);
  }

  private explore(state: State, code: number, subject: Subject, at: number): State {
    const after = code === END ? Side.edge : sideOf(code);
    const { pending, reached } = this;
    pending.clear();
    reached.clear();
    for (const index of state.steps) pending.add(index);
    if (this.isUnanchored) pending.add(this.nfa.start);
    let matched = false;
    let dependsOnPosition = false;
    for (const index of pending.members) {
      const step = this.nfa.steps[index] as Step;
      if (step.kind === 'accept') matched = true;
      else if (step.kind === 'fork') for (const target of step.targets) pending.add(target);
      else if (step.kind === 'set') {
        if (code !== END && step.set.has(code)) reached.add(step.next);
      } else if (step.kind === 'anchor') {
        if (holds(step.anchor, state.before, after)) pending.add(step.next);
      } else {
        dependsOnPosition = true;
        if (this.looksAhead(step, subject, at)) pending.add(step.next);
      }
    }
    const next = this.intern(this.hasAnchors ? after : Side.other, matched);
    if (dependsOnPosition) return next;
    if (code < TABLE_SIZE) state.table[code] = next;
    else state.others.set(code, next);
    return next;
  }

  private looksAhead({ body, negated }: Lookahead, subject: Subject, at: number): boolean {
    const dfa = this.lookaheads.get(body) ?? new Dfa(new Nfa(body));
    this.lookaheads.set(body, dfa);
    return dfa.end(subject, at, subject.text.length, true) < 0 === negated;
  }

  /** The state of the steps that have been reached. */
  private intern(before: Side, matched: boolean): State {
    const { reached } = this;
    const alike = this.states.get(reached.hash) ?? [];
    const known = alike.find(
      (state) => state.before === before && state.matched === matched && reached.equals(state.steps),
    );
    if (known) return known;
    if (this.states.size >= MAX_STATES) {
      this.states.clear();
      this.starts = [];
      alike.length = 0;
    }
    const state = new State(reached.members, before, matched);
    this.states.set(reached.hash, [...alike, state]);
    return state;
  }
}
