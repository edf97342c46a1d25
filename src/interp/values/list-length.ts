import { TclError } from './completion.js';

/** V8 ends the process, rather than throwing, when an array grows much past this. */
export const MAX_LIST_LENGTH = 2 ** 25;

/** A list that is too long even for tclsh gets tclsh's error. */
const MAX_LENGTH_IN_TCLSH = 536_870_909;

function tooLong(length: number): TclError {
  const limit = length > MAX_LENGTH_IN_TCLSH ? MAX_LENGTH_IN_TCLSH : MAX_LIST_LENGTH;
  return new TclError(`max length of a Tcl list (${limit} elements) exceeded`, 'TCL MEMORY');
}

export function checkListLength(length: number): void {
  if (length > MAX_LIST_LENGTH) throw tooLong(length);
}
