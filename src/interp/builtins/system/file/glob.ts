import { constants, opendirSync } from 'node:fs';
import { joinPaths, nativePath } from '../../../io/paths.js';
import { errnoOf, posixError } from '../../../io/posix.js';
import { command } from '../../../runtime/command.js';
import { budget, yieldToEventLoop } from '../../../runtime/driver.js';
import type { Eval } from '../../../runtime/fiber.js';
import { choose } from '../../../values/choice.js';
import { TclError } from '../../../values/completion.js';
import { matchesGlob } from '../../../values/glob.js';
import { elements, list } from '../../../values/list.js';
import { text, type Value } from '../../../values/value.js';
import { findStats, mayAccess, typeOf } from './status.js';

const OPTIONS = ['-directory', '-join', '-nocomplain', '-path', '-tails', '-types', '--'] as const;
const KINDS = new Map(
  Object.entries({ b: 'blockSpecial', c: 'characterSpecial', d: 'directory', f: 'file', p: 'fifo', s: 'socket' }),
);
const ACCESS = new Map(Object.entries({ r: constants.R_OK, w: constants.W_OK, x: constants.X_OK }));
const COST_OF_FOLDER = 200;

function misuse(message: string, kind: string): TclError {
  return new TclError(message, `TCL OPERATION GLOB ${kind}`);
}

function quote(name: string): string {
  return name.replace(/[\\[\]*?{}]/g, '\\$&');
}

function parseTypes(value: Value): string[] {
  const types = elements(value).map(text);
  // Four letters make a Macintosh file type, which no file here has.
  const bad = types.find(
    (type) => !/^(?:[bcdflpsrwx]|readonly|hidden|.{4}|macintosh (?:type|creator) .{4})$/.test(type),
  );
  if (types.filter((type) => type.length === 4).length > 2)
    throw new TclError('only one MacOS type or creator argument to "-types" allowed', 'TCL ARGUMENT BAD');
  if (bad !== undefined) throw new TclError(`bad argument to "-types": ${bad}`, 'TCL ARGUMENT BAD');
  return types;
}

/** A file must be of one of the kinds, and have all of the permissions. */
function hasTypes(path: string, types: readonly string[]): boolean {
  if (types.length === 0) return true;
  const stats = findStats(path);
  const kinds = types.filter((type) => KINDS.has(type) || type === 'l');
  const isOfKind = (kind: string): boolean | undefined =>
    kind === 'l' ? findStats(path, false)?.isSymbolicLink() : stats && KINDS.get(kind) === typeOf(stats);
  if (kinds.length > 0 && !kinds.some(isOfKind)) return false;
  if (types.includes('readonly') && (!stats || stats.mode & 0o222)) return false;
  if (types.includes('hidden') && !/(?:^|\/)\.[^/]*$/.test(path)) return false;
  return types.every((type) => !ACCESS.has(type) || mayAccess(path, ACCESS.get(type) as number));
}

/** The patterns that the first `{a,b}` makes of this one; undefined if it has none. */
function expandBraces(pattern: string): string[] | undefined {
  const cuts: number[] = [];
  for (let at = 0, depth = 0; at < pattern.length; at++) {
    const character = pattern[at];
    if (character === '\\') at++;
    else if (character === '{' ? depth++ === 0 : character === ',' && depth === 1) cuts.push(at);
    else if (character === '}' && --depth <= 0) {
      if (depth < 0) throw misuse('unmatched close-brace in file name', 'BALANCE');
      const [head, tail] = [pattern.slice(0, cuts[0]), pattern.slice(at + 1)];
      return cuts.map((cut, position) => head + pattern.slice(cut + 1, cuts[position + 1] ?? at) + tail);
    }
  }
  if (cuts.length > 0) throw misuse('unmatched open-brace in file name', 'BALANCE');
  return undefined;
}

/** In the system's order, as tclsh gives them. `readdirSync` would sort. */
function namesIn(folder: string): string[] {
  try {
    const entries = opendirSync(nativePath(folder || '.'));
    const names = ['.', '..'];
    for (let entry = entries.readSync(); entry; entry = entries.readSync()) names.push(entry.name);
    entries.closeSync();
    return names;
  } catch (thrown) {
    const errno = errnoOf(thrown);
    if (errno !== 'EACCES') return [];
    throw posixError(`couldn't read directory "${folder}"`, errno);
  }
}

class Search {
  readonly found: string[] = [];

  constructor(
    private readonly types: readonly string[],
    private readonly base: string,
  ) {}

  /** As the manual warns, a matched name keeps its leading `~`, but must not be expanded as a home directory. */
  private placeOf(path: string): string {
    return this.base === '' && path.startsWith('~') ? `./${path}` : path;
  }

  take(path: string): void {
    if (findStats(path, false) && hasTypes(path, this.types)) this.found.push(path);
  }

  /** `folder` is empty or ends in a slash. */
  *run(folder: string, pattern: string): Eval<void> {
    const choices = expandBraces(pattern);
    for (const choice of choices ?? []) yield this.run(folder, choice);
    if (choices) return;
    const parts = pattern.split(/(?:\\?\/)+/);
    if (parts[0] === '' && parts.length > 1) yield* this.descend(folder || '/', parts.slice(1));
    else yield* this.descend(folder, parts);
  }

  private *descend(folder: string, [part = '', ...rest]: readonly string[]): Eval<void> {
    budget.left -= COST_OF_FOLDER;
    if (budget.left <= 0) yield* yieldToEventLoop();
    const isWild = /[*?[]/.test(part.replace(/\\./gs, ''));
    const wantsHidden = /^\\?\./.test(part) || (rest.length === 0 && this.types.includes('hidden'));
    const names = isWild
      ? namesIn(this.placeOf(folder)).filter((name) => name.startsWith('.') === wantsHidden && matchesGlob(part, name))
      : [part.replace(/\\(.)/gs, '$1')];
    for (const name of names) {
      const path = folder + name || '.';
      const place = this.placeOf(path);
      if (rest.length > 0) {
        if (findStats(place)?.isDirectory()) yield* this.descend(`${path}/`, rest);
      } else if ((isWild || findStats(place, false)) && hasTypes(place, this.types)) this.found.push(path);
    }
  }
}

function expandHome(home: string): string {
  try {
    return nativePath(home);
  } catch (thrown) {
    if (!(thrown instanceof TclError)) throw thrown;
    throw new TclError(thrown.value, home === '~' ? 'TCL FILENAME NO_HOME' : ['TCL', 'LOOKUP', 'USER', home.slice(1)]);
  }
}

interface Request {
  readonly flags: Set<string>;
  types: string[];
  /** With `-directory` or `-path`: which of them, the folder to search, and what names there must start with. */
  base?: { readonly option: string; readonly folder: string; readonly prefix: string };
}

function baseOf(option: string, value: string): Request['base'] {
  if (option === '-directory') return { option, folder: value && joinPaths([value]).replace(/\/?$/, '/'), prefix: '' };
  const cut = value.lastIndexOf('/') + 1;
  return { option, folder: value.slice(0, cut), prefix: quote(value.slice(cut)) };
}

/** Takes the options off the front of `words`. */
function parseRequest(words: Value[]): Request {
  const request: Request = { flags: new Set(), types: [] };
  while (words[0] !== undefined && text(words[0]).startsWith('-')) {
    const option = choose(words.shift() as Value, OPTIONS);
    request.flags.add(option);
    if (option === '--') break;
    if (option !== '-types' && option !== '-directory' && option !== '-path') continue;
    const value = words.shift();
    if (value === undefined) throw new TclError(`missing argument to "${option}"`, 'TCL ARGUMENT MISSING');
    if (option === '-types') request.types = parseTypes(value);
    else if (!request.base) request.base = baseOf(option, text(value));
    else {
      // tclsh misspells the one option.
      const other = option === '-path' ? '-dictionary' : '-path';
      const clash = request.base.option === option ? 'may only be used once' : `cannot be used with "${other}"`;
      throw misuse(`"${option}" ${clash}`, 'BADOPTIONCOMBINATION');
    }
  }
  if (request.flags.has('-tails') && !request.base)
    throw misuse('"-tails" must be used with either "-directory" or "-path"', 'BADOPTIONCOMBINATION');
  return request;
}

export const globCommand = command('glob', '?switches? ?name ...?', function* (_, args) {
  const words = [...args];
  const { flags, types, base } = parseRequest(words);
  const patterns = flags.has('-join') ? [words.map(text).join('/')] : words.map(text);
  if (base) nativePath(base.folder);
  const search = new Search(types, base?.folder ?? '');
  for (const pattern of patterns) {
    const [, home, rest] = (!base && /^(~[^/]*?)(?:\\?\/(.*))?$/s.exec(pattern)) || [];
    if (pattern === '' && base?.option === '-directory') search.take(base.folder.replace(/(.)\/$/, '$1'));
    else if (home === undefined) yield* search.run(base?.folder ?? '', (base?.prefix ?? '') + pattern);
    else yield* search.run('', quote(expandHome(home)) + (rest ? `/${rest}` : ''));
  }
  if (search.found.length === 0 && !flags.has('-nocomplain'))
    throw misuse(`no files matched glob pattern${patterns.length === 1 ? '' : 's'} "${patterns.join(' ')}"`, 'NOMATCH');
  const tail = (path: string): string => path.slice(base?.folder.length) || '.';
  return list(flags.has('-tails') ? search.found.map(tail) : search.found);
});
