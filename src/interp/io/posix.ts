import { getSystemErrorMap } from 'node:util';
import type { Eval } from '../runtime/fiber.js';
import { TclError } from '../values/completion.js';

/** Where Tcl words a system error otherwise than Node does. */
const REASONS = new Map([
  ['EACCES', 'permission denied'],
  ['EADDRNOTAVAIL', 'cannot assign requested address'],
  ['EAI_AGAIN', 'Temporary failure in name resolution'],
  ['EBADF', 'bad file number'],
  ['EBUSY', 'file busy'],
  ['ECHILD', 'no children'],
  ['EFBIG', 'file too large'],
  ['EINTR', 'interrupted system call'],
  ['EIO', 'I/O error'],
  ['ELOOP', 'too many levels of symbolic links'],
  ['ENAMETOOLONG', 'file name too long'],
  ['ENOEXEC', 'exec format error'],
  ['ENOTFOUND', 'Name or service not known'],
  ['ENOTSUP', 'operation not supported'],
  ['EPERM', 'not owner'],
  ['ETXTBSY', 'text file or pseudo-device busy'],
  ['EXDEV', 'cross-domain link'],
]);

/** The name of a failed system call's error, such as `ENOENT`. Anything else is thrown again. */
export function errnoOf(thrown: unknown): string {
  if (thrown instanceof Error && 'code' in thrown && typeof thrown.code === 'string') {
    // Node's own complaints, such as about a NUL in a path.
    return thrown.code.startsWith('ERR_') ? 'EINVAL' : thrown.code;
  }
  throw thrown;
}

/** What a failed system call would throw. */
export function systemError(code: string): Error {
  return Object.assign(new Error(code), { code });
}

export function reasonOf(errno: string): string {
  return REASONS.get(errno) ?? [...getSystemErrorMap().values()].find(([name]) => name === errno)?.[1] ?? errno;
}

/** `doing: reason`, with the errorCode `POSIX ERRNO reason`. */
export function posixError(doing: string, errno: string): TclError {
  const reason = reasonOf(errno);
  return new TclError(doing ? `${doing}: ${reason}` : reason, ['POSIX', errno, reason]);
}

/** Makes system calls, and words their failure as Tcl does. */
export function attempt<T>(doing: string, call: () => T): T {
  try {
    return call();
  } catch (thrown) {
    throw asTclError(doing, thrown);
  }
}

/** Makes system calls that may fail, and returns undefined if they do. */
export function orUndefined<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (thrown) {
    errnoOf(thrown);
    return undefined;
  }
}

/** What a driver threw, as a Tcl error. */
export function asTclError(doing: string, thrown: unknown): TclError {
  return thrown instanceof TclError ? thrown : posixError(doing, errnoOf(thrown));
}

/** Like `attempt`, for an evaluation. */
export function* failingAs<T>(doing: string, evaluation: Eval<T>): Eval<T> {
  try {
    return yield* evaluation;
  } catch (thrown) {
    throw asTclError(doing, thrown);
  }
}
