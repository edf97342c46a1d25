import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { framelessBudget } from '../../src/interp/runtime/driver.js';
import { wait } from '../../src/interp/runtime/fiber.js';
import { TclError } from '../../src/interp/values/completion.js';
import { testInterp } from '../support/tcl.js';
import { tclProgram } from '../support/tcl-programs.js';
import { tclRoutines } from '../support/tcl-routines.js';
import { onTier } from '../support/tiers.js';

/** Everything that a program notes, and how each of its scripts ends. */
async function observe(scripts) {
  const { interp } = testInterp();
  const seen = [];
  let fuel = 40;
  const commands = {
    note: (args) => seen.push(args.join('|')) % 5,
    more: () => Number(fuel-- > 0),
    cut: ([value]) => (String(value).length > 40 ? String(value).slice(0, 10) : value),
    pause: ([value]) => wait(Promise.resolve(value)),
    hurry: ([turns]) => (framelessBudget.left = turns),
  };
  for (const [name, run] of Object.entries(commands)) interp.define(name, { run: (_, args) => run(args) });
  for (const script of scripts) {
    const outcome = await interp.run(() => interp.eval(script));
    seen.push(
      outcome instanceof TclError ? [outcome.message, outcome.info, String(outcome.errorCode)] : String(outcome),
    );
  }
  return seen;
}

async function expectAgreement(scripts) {
  const cold = await onTier('cold', () => observe(scripts));
  for (const tier of ['compiled', 'mixed']) expect(await onTier(tier, () => observe(scripts))).toEqual(cold);
}

const SEARCH = { seed: Number(process.env.PMEMSH_SEED ?? 1), numRuns: Number(process.env.PMEMSH_RUNS ?? 60) };

afterEach(() => vi.restoreAllMocks());

test('the tiers agree on the results, errorInfo and errorCode of generated programs', async () => {
  await fc.assert(fc.asyncProperty(tclProgram, expectAgreement), SEARCH);
});

test('and on routines that run with no frame, wherever they have to pause', async () => {
  let now = performance.now();
  // Make a yield to the event loop always overdue.
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
  await fc.assert(fc.asyncProperty(tclRoutines, expectAgreement), SEARCH);
});
