import { readFileSync, realpathSync } from 'node:fs';
import { dirname, join, parse, resolve } from 'node:path';
import { TclError } from '../values/completion.js';
import { orUndefined } from './posix.js';

// File names as Tcl has them: parts between slashes, of which a first `~` or `~user` is a home directory.

const IS_WINDOWS = process.platform === 'win32';
const ROOT = IS_WINDOWS ? /^(?:[a-z]:\/?|\/\/[^/]+\/[^/]+|\/)/i : /^\//;

function withSlashes(path: string): string {
  return IS_WINDOWS ? path.replaceAll('\\', '/') : path;
}

export function isAbsolute(path: string): boolean {
  return path.startsWith('~') || ROOT.test(withSlashes(path));
}

/** A later part that starts with `~` becomes `./~`, so that it is never taken for a home directory. */
export function splitPath(path: string): string[] {
  const slashed = withSlashes(path);
  const root = ROOT.exec(slashed) ?? [];
  const parts = [...root, ...slashed.slice(root[0]?.length).split('/')].filter((part) => part !== '');
  return parts.map((part, position) => (position > 0 && part.startsWith('~') ? `./${part}` : part));
}

export function joinPaths(paths: readonly string[]): string {
  let joined = '';
  for (const path of paths) {
    if (isAbsolute(path)) joined = '';
    const tail = joined !== '' && path.startsWith('./~') ? path.slice(2) : path;
    for (const part of splitPath(tail))
      joined += (joined === '' || joined.endsWith('/') ? '' : '/') + part.replace(/^\.\//, '');
  }
  return joined;
}

/** The rows of `/etc/passwd` or `/etc/group`. Node looks up no user but its own. */
export function accounts(kind: 'passwd' | 'group'): string[][] {
  return (orUndefined(() => readFileSync(`/etc/${kind}`, 'utf8')) ?? '').split('\n').map((row) => row.split(':'));
}

function homeOf(user: string): string {
  if (user === '') {
    const home = process.env.HOME ?? process.env.USERPROFILE;
    if (home !== undefined) return home;
    throw new TclError("couldn't find HOME environment variable to expand path", 'TCL VALUE PATH HOMELESS');
  }
  const home = accounts('passwd').find(([name]) => name === user)?.[5];
  if (home === undefined) throw new TclError(`user "${user}" doesn't exist`, 'TCL VALUE PATH NOUSER');
  return home;
}

/** The name to give the system. */
export function nativePath(path: string): string {
  const tidy = joinPaths([path]);
  if (!tidy.startsWith('~')) return tidy;
  const [first = '', ...rest] = splitPath(tidy);
  return joinPaths([homeOf(first.slice(1)), ...rest]);
}

/** Absolute, without `.` or `..`, and with every link followed but one in the last part. */
export function normalizePath(path: string): string {
  if (path === '') return '';
  const native = nativePath(path);
  const { root } = parse(native);
  const parts = native
    .slice(root.length)
    .split('/')
    .filter((part) => part !== '.');
  // The working directory may have been deleted.
  let current = orUndefined(() => (root === '' ? workingDirectory() : resolve(root))) ?? '.';
  for (const part of parts) {
    const folder = current;
    const real = orUndefined(() => realpathSync.native(folder)) ?? folder;
    current = part === '..' ? dirname(real) : join(real, part);
  }
  return withSlashes(current);
}

/** Where `cd` last went, by the name it was given and by the system's. They differ if that was a link. */
let entered = { named: '', real: '' };

export function workingDirectory(): string {
  // Node remembers `process.cwd()`, even once the folder has been moved or deleted.
  const real = realpathSync.native('.');
  return real === entered.real ? entered.named : withSlashes(real);
}

export function changeDirectory(path: string): void {
  const named = normalizePath(path);
  process.chdir(nativePath(path));
  entered = { named, real: isAbsolute(named) ? realpathSync.native('.') : '' };
}
