import * as fs from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { makeFifos } from '../../../io/fifos.js';
import { joinPaths, nativePath, normalizePath, splitPath } from '../../../io/paths.js';
import { attempt, errnoOf, orUndefined, posixError, systemError } from '../../../io/posix.js';
import { type Builtin, command, WrongArgs } from '../../../runtime/command.js';
import { choose } from '../../../values/choice.js';
import { TclError } from '../../../values/completion.js';
import { text, type Value } from '../../../values/value.js';
import { tailOf } from './names.js';
import { findStats, readLink } from './status.js';

function parseForce(args: readonly Value[]): { isForced: boolean; paths: string[] } {
  const paths = args.map(text);
  let isForced = false;
  while (paths[0]?.startsWith('-')) {
    const word = paths.shift() as string;
    if (word === '--') break;
    if (word !== '-force')
      throw new TclError(`bad option "${word}": must be -force or --`, ['TCL', 'LOOKUP', 'INDEX', 'option', word]);
    isForced = true;
  }
  return { isForced, paths };
}

function makeDirectory(path: string): void {
  const parts = splitPath(path);
  if (parts.length === 0) throw posixError(`can't create directory "${path}"`, 'ENOENT');
  for (let count = 1; count <= parts.length; count++) {
    const step = joinPaths(parts.slice(0, count));
    try {
      if (!findStats(step)?.isDirectory()) fs.mkdirSync(nativePath(step));
    } catch (thrown) {
      // Another process may have made it meanwhile.
      if (!findStats(step)?.isDirectory()) throw posixError(`can't create directory "${step}"`, errnoOf(thrown));
    }
  }
}

/** As bytes, since a name need not be UTF-8. */
function namesIn(folder: fs.PathLike): Buffer[] {
  return fs.readdirSync(folder, 'buffer');
}

function below(folder: string | Buffer, name: Buffer): Buffer {
  return Buffer.concat([Buffer.from(folder), Buffer.from('/'), name]);
}

function removeTree(native: string | Buffer): void {
  if (!fs.lstatSync(native).isDirectory()) {
    fs.unlinkSync(native);
    return;
  }
  for (const name of namesIn(native)) removeTree(below(native, name));
  fs.rmdirSync(native);
}

/** The rest of the name of the file below `root` at which a system call has failed. */
function failedPathBelow(root: string, thrown: unknown): string {
  const path = thrown instanceof Error && 'path' in thrown ? String(thrown.path) : '';
  return path.startsWith(`${root}/`) ? path.slice(root.length) : '';
}

function remove(path: string, isForced: boolean): void {
  const native = nativePath(path);
  const whole = normalizePath(path);
  try {
    if (!fs.lstatSync(native).isDirectory()) fs.unlinkSync(native);
    // No folder can be removed by the name `.`, and nothing in it is to be lost in the attempt.
    else if (!isForced || basename(native) === '.') fs.rmdirSync(native);
    else {
      if (`${orUndefined(() => process.cwd())}/`.startsWith(`${whole}/`)) process.chdir(dirname(whole));
      orUndefined(() => fs.chmodSync(whole, fs.statSync(whole).mode | 0o700));
      removeTree(whole);
    }
  } catch (thrown) {
    const errno = errnoOf(thrown);
    const doing = `error deleting "${path}${failedPathBelow(whole, thrown)}"`;
    if (errno === 'ENOTEMPTY') throw new TclError(`${doing}: directory not empty`, posixError('', 'EEXIST').errorCode);
    if (errno !== 'ENOENT') throw posixError(doing, errno);
  }
}

/** Copies links as links, and keeps permissions and times. */
function copyTree(from: string | Buffer, to: string | Buffer): void {
  const stats = fs.lstatSync(from);
  if (stats.isDirectory()) {
    fs.mkdirSync(to);
    for (const name of namesIn(from)) copyTree(below(from, name), below(to, name));
  } else {
    // Reading a device to its end might never finish.
    if (!stats.isFile() && !stats.isSymbolicLink() && !stats.isFIFO()) throw systemError('ENOTSUP');
    if (stats.isFile()) fs.accessSync(from, fs.constants.R_OK);
    if (fs.lstatSync(to, { throwIfNoEntry: false })) fs.unlinkSync(to);
    if (stats.isFile()) fs.copyFileSync(from, to);
    else if (stats.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(from, 'buffer'), to);
    else if (!makeFifos([resolve(`${to}`)])) throw systemError('ENOTSUP');
  }
  if (stats.isSymbolicLink()) return;
  fs.chmodSync(to, stats.mode);
  fs.utimesSync(to, stats.atime, stats.mtime);
}

type Verb = 'copying' | 'renaming';

/** Returns false if the target is on another file system. */
function renameInPlace(source: string, target: string, doing: string): boolean {
  try {
    fs.renameSync(nativePath(source), nativePath(target));
    return true;
  } catch (thrown) {
    const errno = errnoOf(thrown);
    if (errno === 'EXDEV') return false;
    if (errno === 'EINVAL' || normalizePath(source) === '/')
      throw new TclError(`${doing}: trying to rename a volume or move a directory into itself`);
    throw posixError(doing, errno === 'ENOTEMPTY' ? 'EEXIST' : errno);
  }
}

function copyOrRename(verb: Verb, source: string, target: string, isForced: boolean, isNamed = true): void {
  const [from, to] = [nativePath(source), nativePath(target)];
  const stats = attempt(`error ${verb} "${source}"`, () => fs.lstatSync(from));
  const doing = `error ${verb} "${source}"${isNamed && source === target ? '' : ` to "${target}"`}`;
  const existing = attempt(doing, () => fs.lstatSync(to, { throwIfNoEntry: false }));
  if (existing) {
    if (!isForced) throw posixError(doing, 'EEXIST');
    if (existing.ino === stats.ino && existing.dev === stats.dev) return;
    const kind = (each: fs.Stats): string => (each.isDirectory() ? 'directory' : 'file');
    if (kind(existing) !== kind(stats))
      throw new TclError(`can't overwrite ${kind(existing)} "${target}" with ${kind(stats)} "${source}"`);
  }
  if (verb === 'renaming' && renameInPlace(source, target, doing)) return;
  if (stats.isDirectory() && normalizePath(target).startsWith(`${normalizePath(source)}/`))
    throw new TclError(`${doing}: trying to rename a volume or move a directory into itself`);
  try {
    copyTree(from, to);
  } catch (thrown) {
    const culprit = failedPathBelow(from, thrown);
    const isUnlisted = thrown instanceof Error && 'syscall' in thrown && /scandir|lstat/.test(`${thrown.syscall}`);
    const whole = isUnlisted ? `error ${verb} "${source}"` : doing;
    throw posixError(culprit ? `${doing}: "${isUnlisted ? source : target}${culprit}"` : whole, errnoOf(thrown));
  }
  if (verb === 'renaming') attempt(`can't unlink "${source}"`, () => removeTree(from));
}

function copyOrRenameCommand(name: string, verb: Verb): Builtin {
  return command(name, '?-option value ...? source ?source ...? target', (_, args) => {
    const { isForced, paths } = parseForce(args);
    const target = paths.pop();
    if (target === undefined || paths[0] === undefined) throw new WrongArgs();
    if (findStats(target)?.isDirectory())
      for (const source of paths) copyOrRename(verb, source, joinPaths([target, tailOf(source)]), isForced, false);
    else if (paths.length === 1) copyOrRename(verb, paths[0], target, isForced);
    else
      throw new TclError(`error ${verb}: target "${target}" is not a directory`, posixError('', 'ENOTDIR').errorCode);
    return '';
  });
}

function makeLink(link: string, target: string, isHard: boolean): void {
  const [from, to] = [nativePath(link), nativePath(target)];
  const doing = `could not create new link "${link}"`;
  const refuse = (errno: string, why: string): TclError =>
    new TclError(`${doing}: ${why}`, posixError('', errno).errorCode);
  if (!findStats(dirname(from))) throw posixError(doing, 'ENOENT');
  if (to === '' || !findStats(isHard ? to : joinPaths([dirname(from), to])))
    throw refuse('ENOENT', `target "${target}" doesn't exist`);
  if (findStats(link, false)) throw refuse('EEXIST', 'that path already exists');
  attempt(`${doing} pointing to "${target}"`, () => (isHard ? fs.linkSync(to, from) : fs.symlinkSync(to, from)));
}

export const changeSubcommands = [
  copyOrRenameCommand('copy', 'copying'),
  copyOrRenameCommand('rename', 'renaming'),
  command('mkdir', '?dir ...?', (_, paths) => {
    for (const path of paths) makeDirectory(text(path));
    return '';
  }),
  command('delete', '?-option value ...? ?file ...?', (_, args) => {
    const { isForced, paths } = parseForce(args);
    for (const path of paths) remove(path, isForced);
    return '';
  }),
  command('link', '?-linktype? linkname ?target?', (_, args) => {
    if (args.length === 1) return readLink(text(args[0]));
    const isHard = args.length === 3 && choose(args[0], ['-symbolic', '-hard']) === '-hard';
    const [link, target] = args.slice(-2).map(text) as [string, string];
    makeLink(link, target, isHard);
    return target;
  }),
];
