import { DeviceError, isDeviceError, quote } from '../../common/errors.js';
import { isWatch } from '../../target/breakpoint-sites.js';
import type { Action, Actions, Breakpoint, Choices, HitTest } from '../../target/breakpoint-table.js';
import type { Core } from '../../target/core.js';
import { Expression } from '../expression/expression.js';
import { Scope } from '../variables/scope.js';
import { refusal } from '../variables/variable.js';
import { LogMessage } from './log-message.js';
import { scopeOfWatchedFrame } from './watched-frame.js';

/** What a breakpoint or a watchpoint does at a hit, as the user wrote it. An empty one takes that rule away. */
export interface Rules {
  /** A condition in C. */
  readonly when?: string | undefined;
  /** Which hits it acts on: `5` or `==5`, `>5`, `>=5`, `<5`, `<=5`, or `%5` for every fifth. */
  readonly hits?: string | undefined;
  /** A message to print in place of stopping. */
  readonly log?: string | undefined;
}

type Print = (line: string) => Promise<unknown> | undefined;

const HIT_TESTS: Readonly<Record<string, (hits: number, count: number) => boolean>> = {
  '==': (hits, count) => hits === count,
  '>': (hits, count) => hits > count,
  '>=': (hits, count) => hits >= count,
  '<': (hits, count) => hits < count,
  '<=': (hits, count) => hits <= count,
  '%': (hits, count) => hits % count === 0,
};

function parseHitTest(source: string): HitTest {
  const [, operator = '==', digits] = /^\s*(==|[<>]=?|%)?\s*(\d{1,15})\s*$/.exec(source) ?? [];
  const [test, count] = [HIT_TESTS[operator], Number(digits)];
  if (test && count >= (operator.startsWith('>') ? 0 : 1)) return { source, holds: (hits) => test(hits, count) };
  throw new DeviceError('USAGE', `bad hit count ${quote(source)}; write 5 for the fifth hit, or >5, <=5 or %5`);
}

/** That of the hit, but a watchpoint on a local sees its own frame from wherever it is hit. */
async function scopeOfHit(core: Core, { frame }: Breakpoint): Promise<Scope> {
  return (frame && (await scopeOfWatchedFrame(core, frame))) ?? Scope.of(core, undefined);
}

function conditionOf(core: Core, expression: Expression): Action<boolean> {
  const run = async (breakpoint: Breakpoint): Promise<boolean> => {
    try {
      return await expression.holds(await scopeOfHit(core, breakpoint));
    } catch (error) {
      if (!isDeviceError(error)) throw error;
      const owner = `${isWatch(breakpoint.sites[0]) ? 'watchpoint' : 'breakpoint'} ${breakpoint.number}`;
      throw new DeviceError(error.kind, `the condition of ${owner} failed: ${error.message}`);
    }
  };
  return { source: expression.source, run };
}

/** One within `sizeof` or a type does not count. */
function makesCall(node: unknown): boolean {
  if (typeof node !== 'object' || node === null || Buffer.isBuffer(node)) return false;
  return Object.entries(node).some(([key, value]) =>
    key === 'kind' ? value === 'call' : key !== 'type' && makesCall(value),
  );
}

/** A wrong name or type is an error now, and not at the first hit. */
async function check(core: Core, places: readonly Choices[], expressions: readonly Expression[]): Promise<void> {
  for (const [site] of expressions.length > 0 ? places : []) {
    const isCode = core.firmware && !isWatch(site);
    const scope = isCode ? Scope.at(core, site.origin ?? site) : await Scope.of(core, undefined);
    for (const expression of expressions) {
      await expression.check(scope);
      if (makesCall(expression.treeIn(scope)))
        throw refusal(expression.source, 'would run code on the target at each hit; use "call" in a script for that');
    }
  }
}

/** The actions that carry out the rules at these places. It has a key only for each rule that is given. */
export async function actionsFor(
  core: Core,
  places: readonly Choices[],
  { when, hits, log }: Rules,
  print: Print,
): Promise<Actions> {
  const condition = when ? new Expression(when) : undefined;
  const message = log ? new LogMessage(log) : undefined;
  await check(core, places, [...(condition ? [condition] : []), ...(message?.expressions ?? [])]);
  const run = async (breakpoint: Breakpoint): Promise<void> => {
    if (message) await print(await message.fill(() => scopeOfHit(core, breakpoint)));
  };
  return {
    ...(when !== undefined && { when: condition && conditionOf(core, condition) }),
    ...(hits !== undefined && { hitTest: hits ? parseHitTest(hits) : undefined }),
    ...(log !== undefined && { log: message && { source: log, run } }),
  };
}
