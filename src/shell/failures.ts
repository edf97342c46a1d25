import { messageOf } from '../device/common/errors.js';
import { TclError } from '../interp/values/completion.js';

/** The message of a Tcl error, which is not a JavaScript `Error`, or of anything else that was thrown. */
export function messageOfFailure(failure: unknown): string {
  return failure instanceof TclError ? failure.message : messageOf(failure);
}
