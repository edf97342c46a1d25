import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { hex } from '../../src/device/common/words.js';
import { backtrace } from '../../src/device/debug/stack/backtrace.js';
import { OPTIMISED_OUT, readDatum } from '../../src/device/debug/variables/reading.js';
import { Scope } from '../../src/device/debug/variables/scope.js';
import { ROOT, scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { BUILDS, buildTour, debugging, gdbSays, TOUR_PROGRAMS } from '../support/tour.js';

const folder = scratchFolder();

/** As gdb-trace.py writes it. It has a single exactly, where we have the shortest number that rounds to it. */
function plain(datum, theirs) {
  if (typeof datum === 'number' && !Number.isFinite(datum)) return 'not finite';
  if (typeof datum === 'number') return Math.fround(datum) === theirs ? theirs : datum + 0;
  if (typeof datum !== 'object') return `${datum}`;
  if (Array.isArray(datum)) return datum.map((each, index) => plain(each, theirs?.[index]));
  if (!(datum instanceof Map)) return datum.text;
  return Object.fromEntries([...datum].map(([name, each]) => [name, plain(each, theirs?.[name])]));
}

/** Ours, in the shape of `expected`: with variables for the frames that have them there. */
async function ourFrames(core, expected) {
  const { frames, problem } = await backtrace(core);
  expect(problem).toBeUndefined();
  const listed = [];
  for (const [level, { pc, function: name, file, line }] of frames.entries()) {
    const theirs = expected[level]?.variables ?? null;
    const variables = theirs && {};
    const scope = theirs && (await Scope.of(core, level));
    for (const [each, entry] of scope?.locals() ?? [])
      variables[each] = plain(await readDatum(await scope.variableOf(entry, each)), theirs[each]);
    listed.push({ place: `${hex(pc)} ${name} ${file}:${line}`, variables });
  }
  return listed;
}

const comparable = (frames) => frames.map(({ place, variables }) => ({ place, variables }));
const handlerIn = ({ frames }) => frames.findIndex(({ name }) => name === 'supervisor_handler');
const callersFrom = (frames) => frames.findIndex(({ isInlined }) => !isInlined) + 1;

/**
 * GDB cannot cross a RISC-V trap, nor reach a process stack that QEMU does not show. So the frames beyond the handler
 * are those that it gives just before or just after the exception, whichever is at the pc that will be returned to.
 */
function acrossException(steps, index, returnPc) {
  const isInterrupted = ({ frames }) => frames[0].name === 'supervisor_call';
  const [before, after] = [steps.slice(0, index).findLast(isInterrupted), steps.slice(index).find(isInterrupted)];
  const { frames } = steps[index];
  return [...frames.slice(0, handlerIn(steps[index]) + 1), ...(before.pc === returnPc ? before : after).frames];
}

/**
 * Clang leaves a variable in a scratch register until the end of a call, and leaves the end of a structure undescribed.
 * GDB then prints whatever is in the register, or zero. Those we call optimised out.
 */
function forgetStale(theirs, ours, isCaller) {
  for (const [name, value] of Object.entries(ours ?? {})) {
    if (isCaller && value === OPTIMISED_OUT && name in theirs) theirs[name] = value;
    if (value.high === OPTIMISED_OUT && theirs[name]?.high === '0') theirs[name].high = OPTIMISED_OUT;
  }
}

/** Where the compiler has not described an epilogue GDB misplaces the callers, which are still as they were. */
const EPILOGUE = /^(?:pop|bx|ret|addi?\s+sp|j\s|b(?:\.[nw])?\s)/;

describeWith(TOUR_PROGRAMS, 'frames and variables at every instruction', () => {
  test.each(BUILDS)('equal GDB for $chip by $compiler at $level', async (build) => {
    const elf = buildTour(folder, build);
    const output = await gdbSays(elf, build.chip, [`source ${join(ROOT, 'test/support/gdb-trace.py')}`]);
    expect(output).toMatch(/^\{/m);
    const { steps, cfg } = JSON.parse(/^\{.*/m.exec(output)[0]);
    expect(steps.filter((step) => handlerIn(step) >= 0).length).toBeGreaterThan(10);
    const { core } = await debugging(elf, build.chip);
    await core.jump(BigInt(steps[0].pc));
    let previous = [];
    for (const [index, step] of steps.entries()) {
      // GDB cannot unwind GCC's helper for a switch, which has no call-frame information.
      if (step.frames[0].name.startsWith('__gnu_thumb1_case')) {
        expect((await backtrace(core)).frames.slice(1).map((frame) => frame.function)).toEqual([
          'classify',
          'main',
          'reset',
        ]);
        await core.control.step(1);
        continue;
      }
      const mepc = handlerIn(step) >= 0 && core.registers.find('mepc');
      let expected =
        handlerIn(step) < 0 ? step.frames : acrossException(steps, index, mepc && hex(await core.registers.read(mepc)));
      let ours = await ourFrames(core, expected);
      const matches = () => {
        if (build.compiler === 'clang' && build.level !== '-O0')
          for (const [level, { variables }] of expected.entries())
            forgetStale(variables, ours[level]?.variables, level > 0);
        return isDeepStrictEqual(ours, comparable(expected));
      };
      if (!matches() && EPILOGUE.test(step.instruction)) {
        // Its own variables are gone by now.
        const own = expected.slice(0, callersFrom(expected)).map((frame) => ({ ...frame, variables: null }));
        expected = [...own, ...previous.slice(callersFrom(previous))];
        ours = await ourFrames(core, expected);
      }
      if (!matches()) expect(ours, `at ${step.pc} ${step.instruction}`).toEqual(comparable(expected));
      previous = expected;
      await core.control.step(1);
    }
    expect(plain(await readDatum(await (await Scope.of(core, 0)).named('cfg')), cfg)).toEqual(cfg);
  });
});
