import { isDeviceError, systemCodeOf } from '../../common/errors.js';

/** As GDB's protocol numbers them, which is also how newlib does. */
const ERRNO = {
  EPERM: 1,
  ENOENT: 2,
  EBADF: 9,
  EACCES: 13,
  EFAULT: 14,
  EBUSY: 16,
  EEXIST: 17,
  ENOTDIR: 20,
  EISDIR: 21,
  EINVAL: 22,
  ENFILE: 23,
  EMFILE: 24,
  EFBIG: 27,
  ENOSPC: 28,
  ESPIPE: 29,
  EROFS: 30,
  ENOSYS: 88,
  ENAMETOOLONG: 91,
} as const;
const UNKNOWN = 9999;

/** A failure for the firmware to see. */
export class CallError extends Error {
  constructor(readonly code: keyof typeof ERRNO) {
    super(code);
  }
}

/** Anything that is not the call's own failure, such as a lost link, is thrown on. */
export function errnoOf(error: unknown): number {
  if (isDeviceError(error, 'MEMORY')) return ERRNO.EFAULT;
  const code = systemCodeOf(error);
  if (code === undefined) throw error;
  return ERRNO[code as keyof typeof ERRNO] ?? UNKNOWN;
}
