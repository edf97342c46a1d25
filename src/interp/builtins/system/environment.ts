import { endianness, machine, release, type, userInfo } from 'node:os';
import { delimiter } from 'node:path';
import type { Interp } from '../../interp.js';
import { orUndefined } from '../../io/posix.js';
import { type VariableOperation, VariableTable } from '../../runtime/variable.js';
import { TclError } from '../../values/completion.js';
import { keyOf, text, type Value } from '../../values/value.js';

function lookUp(name: string): string | undefined {
  return Object.hasOwn(process.env, name) ? process.env[name] : undefined;
}

/** Makes `env` a view of the process's environment, which other interpreters may change too. */
export function linkEnvironment(interp: Interp): void {
  const elements = new VariableTable('array');
  const refresh = (name: string): void => {
    const value = lookUp(name);
    const element = elements.get(keyOf(name)) ?? elements.create(keyOf(name));
    element.stored = value;
    element.discardIfUnused();
  };
  const fire = (_: string, index: Value | undefined, operation: VariableOperation): string | TclError => {
    if (operation === 'array')
      for (const name of new Set([...[...elements.keys()].map(text), ...Object.keys(process.env)])) refresh(name);
    else if (index === undefined) return '';
    else if (operation === 'read') {
      refresh(text(index));
      if (lookUp(text(index)) === undefined) return new TclError('no such variable');
    } else if (operation === 'unset') delete process.env[text(index)];
    else process.env[text(index)] = text(elements.get(keyOf(index))?.stored ?? '');
    return '';
  };
  const env = interp.global.variables.create('env');
  env.elements = elements;
  env.traces = [{ operations: ['array', 'read', 'write', 'unset'], fire }];
  for (const [name, value] of Object.entries(process.env)) elements.create(keyOf(name)).value = value;
}

function setPlatform(interp: Interp, facts: Readonly<Record<string, Value>>): void {
  for (const [name, value] of Object.entries(facts)) interp.setVariable(`::tcl_platform(${name})`, value);
}

/** The parts of `tcl_platform` that even a safe interpreter has. */
export function describePlatform(interp: Interp): void {
  const isWindows = process.platform === 'win32';
  setPlatform(interp, {
    byteOrder: endianness() === 'LE' ? 'littleEndian' : 'bigEndian',
    engine: 'Tcl',
    pathSeparator: delimiter,
    platform: isWindows ? 'windows' : 'unix',
    pointerSize: 8,
    wordSize: 8,
  });
}

export function describeMachine(interp: Interp): void {
  const user = orUndefined(() => userInfo().username) ?? '';
  setPlatform(interp, { machine: machine(), os: type().replace('_', ' '), osVersion: release(), user });
}
