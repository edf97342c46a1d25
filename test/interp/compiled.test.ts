import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { tiering } from '../../src/interp/runtime/tier.js';
import { Interrupted } from '../../src/interp/values/completion.js';
import { list } from '../../src/interp/values/list.js';
import { testInterp } from '../support/tcl.js';
import { onTier, TIERS } from '../support/tiers.js';

/** Collects the text of the functions that are generated from now on. */
function watchGeneratedCode() {
  const sources = [];
  vi.stubGlobal(
    'Function',
    new Proxy(Function, {
      construct(target, args) {
        sources.push(args.join());
        return new target(...args);
      },
    }),
  );
  return sources;
}

afterEach(() => vi.unstubAllGlobals());

describe('what is compiled', () => {
  const often = tiering.threshold * 5;

  test.each([
    ['a procedure', 'proc f {} {incr ::n}', 'f'],
    ['a lambda', '', 'apply {{} {incr ::n}}'],
    ['a method', 'oo::object create o; oo::objdefine o method m {} {incr ::n}', 'o m'],
    ['a script', '', 'eval {incr ::n}'],
  ])('%s, once it is hot', async (_, setup, call) => {
    const { run } = testInterp();
    const sources = watchGeneratedCode();
    await run(`${setup}; ${call}; ${call}`);
    expect(sources).toEqual([]);
    expect(await run(`${call};`.repeat(often))).toBe(String(often + 2));
    expect(sources).toHaveLength(1);
  });

  test.each([`while {[incr i] <= ${often}}`, `foreach i [lrepeat ${often} x]`])('the rest of %s', async (loop) => {
    const sources = watchGeneratedCode();
    expect(await testInterp().run(`${loop} {incr n}; set n`)).toBe(String(often));
    expect(sources).toHaveLength(1);
  });

  test('nothing, where Node refuses generated code', async () => {
    vi.stubGlobal(
      'Function',
      class {
        constructor() {
          throw new EvalError('disallowed');
        }
      },
    );
    expect(await testInterp().run('for {set i 0} {$i < 500} {incr i} {}; set i')).toBe('500');
  });
});

test('generated code is the same whatever the names and the text of the script', async () => {
  const hostile = fc.oneof(
    fc.constantFrom('__proto__', 'constructor', 'a.ok', 'k0', '`+process.exit()+`', '\u2028', '*/', '</script>'),
    fc.string({ unit: fc.constantFrom(...'\'"`\\/*;{}[]$+=\n\0\u2029 x'), minLength: 1 }).map((rest) => `x${rest}`),
  );
  async function compileWith(word) {
    const { run } = testInterp();
    const sources = watchGeneratedCode();
    const quoted = String(list(['', word])).slice('{} '.length);
    const body = `set ${quoted} ${quoted}; foreach ${list([list([word])])} {1} {append all ${quoted}}
      set table(1) [dict create ${quoted} [${quoted}]]
      switch -- $all ${list([list([word, 'dict get $table(1) $all'])])}`;
    const setup = list(['proc', word, '', 'info level 0']);
    expect(await run(`${setup}\n${list(['apply', list(['', body])])}`)).toBe(String(list([word])));
    return sources.map((source) => source.replace(/^(k\d+,)*|(?<=tcl|k)\d+/g, ''));
  }
  await onTier('compiled', async () => {
    const harmless = await compileWith('harmless');
    expect(harmless.length).toBeGreaterThan(0);
    const property = fc.asyncProperty(hostile, async (word) => {
      expect(await compileWith(word)).toEqual(harmless);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe.each(Object.keys(TIERS))('on the %s tier', (tier) => {
  const evaluate = (script) => onTier(tier, () => testInterp().run(script));

  test.each([
    'while 1 {}',
    'proc spin {} {for {} 1 {} {catch {continue}}}; spin',
    'proc grow {n} {if {$n} {grow [incr n -1]; grow $n}}; grow 200',
    'coroutine c apply {{} {while 1 {foreach x {1 2} {}}}}',
  ])('%s can be interrupted', (script) =>
    onTier(tier, async () => {
      const { run } = testInterp();
      const controller = new AbortController();
      setTimeout(() => controller.abort(new Interrupted()), 100);
      await expect(run(script, controller.signal)).rejects.toBeInstanceOf(Interrupted);
      expect(await run('list [info level] [info frame] [info coroutine]')).toBe('0 1 {}');
    }),
  );

  test('recursion goes as deep as its limit, and no deeper', async () => {
    const script = `interp recursionlimit {} 20000
      proc dive {n} {set ::depth $n; if {[dive [incr n]]} {}}
      list [catch {dive 1}] $depth $errorCode`;
    expect(await evaluate(script)).toBe('1 20000 {TCL LIMIT STACK}');
  });

  test('a limit that is set while a loop runs stops it', async () => {
    const script = `interp create child
      child alias restrict apply {{} {interp limit child commands -value [expr {[child eval info cmdcount] + 50}]}}
      list [catch {child eval {while 1 {if {[incr i] == 100} restrict}}} message] $message`;
    expect(await evaluate(script)).toBe('1 {command count limit exceeded}');
  });

  test('a time limit stops a loop that calls nothing', async () => {
    const script = `interp create child
      set deadline [expr {[clock milliseconds] + 100}]
      interp limit child time -seconds [expr {$deadline / 1000}] -milliseconds [expr {$deadline % 1000}]
      list [catch {child eval {while 1 {}}} message] $message`;
    expect(await evaluate(script)).toBe('1 {time limit exceeded}');
  });

  test('a body that is too large or too deep to compile still runs', async () => {
    const script = `proc long {} [string repeat {incr n; } 20000]
      proc deep {} "expr {[string repeat (1+ 300]1[string repeat ) 300]}"
      list [long] [deep]`;
    expect(await evaluate(script)).toBe('20000 301');
  });
});
