import type { Context, Interp } from '../../interp.js';
import type { Activation } from '../../runtime/activation.js';
import { command } from '../../runtime/command.js';
import type { Frame } from '../../runtime/frame.js';
import { locateCommand } from '../../runtime/location.js';
import { TclError } from '../../values/completion.js';
import { list } from '../../values/list.js';
import { toInt32 } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';
import { coroutineOf } from '../language/coroutines.js';
import { trackingOf } from '../language/procedures.js';

/** A command in progress: one level of `info frame`. */
interface Step {
  readonly activation: Activation;
  /** The latest call that has begun, whatever `uplevel` has done since. */
  readonly call: Activation;
}

/** Outermost first. A coroutine's follow those of whoever resumed it. */
function activationsOf(interp: Interp): Activation[] {
  const activations: Activation[] = [];
  for (let context: Context | undefined = interp; context; context = coroutineOf(context)?.savedContext)
    for (let activation = context.running?.activation; activation; activation = activation.caller)
      activations.push(activation);
  return activations.reverse();
}

function stepsOf(interp: Interp): Step[] {
  const steps: Step[] = [];
  const seen = new Set<Frame>();
  for (const activation of activationsOf(interp)) {
    const { frame, caller } = activation;
    const outer = steps.at(-1);
    const call = outer && caller && seen.has(frame) ? outer.call : activation;
    seen.add(frame);
    const isInlined = activation.lineInCaller !== undefined;
    // An expression that calls a function has reached no command of its own.
    if (isInlined && !activation.command) continue;
    if (isInlined) steps.pop();
    steps.push({ activation, call });
  }
  return steps;
}

function frameAtLevel(interp: Interp, level: number): Frame | undefined {
  let frame: Frame | undefined = interp.frame;
  while (frame && frame.level !== level) frame = frame.caller;
  return frame;
}

function placeOf(interp: Interp, activation: Activation): Value[] {
  const { command } = activation;
  if (!command) return ['type', 'eval', 'cmd', ''];
  const { type, file, line } = locateCommand(activation, command, trackingOf(interp));
  return ['type', type, 'line', line, ...(file === undefined ? [] : ['file', file]), 'cmd', command.source];
}

function describe(interp: Interp, { activation, call: { frame, origin } }: Step): Value {
  const isVisible = frameAtLevel(interp, frame.level) === frame;
  return list([
    ...placeOf(interp, activation),
    ...(origin?.identify?.() ?? []),
    ...(isVisible ? ['level', interp.frame.level - frame.level] : []),
  ]);
}

function badLevel(level: Value, kind: string): TclError {
  return new TclError(`bad level "${text(level)}"`, ['TCL', 'LOOKUP', kind, level]);
}

export const frameCommands = [
  command('level', '?number?', (interp, [number]) => {
    if (number === undefined) return interp.frame.level;
    const count = toInt32(number);
    const frame = frameAtLevel(interp, count > 0 ? count : interp.frame.level + count);
    if (!frame?.caller) return badLevel(number, 'STACK_LEVEL');
    // A destructor has no calling command.
    return frame.callContext && frame.name === '' ? '' : list([frame.name, ...frame.args]);
  }),
  command('frame', '?number?', (interp, [number]) => {
    const steps = stepsOf(interp);
    if (number === undefined) return steps.length;
    const count = toInt32(number);
    const step = steps[(count > 0 ? count : steps.length + count) - 1];
    return step ? describe(interp, step) : badLevel(number, 'LEVEL');
  }),
];
