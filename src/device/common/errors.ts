export type ErrorKind = 'USAGE' | 'STATE' | 'TIMEOUT' | 'LINK' | 'MEMORY' | 'UNSUPPORTED' | 'FILE';

/** A failure to tell the user about. The message is one line: what failed, then after a semicolon what to try. */
export class DeviceError extends Error {
  constructor(
    readonly kind: ErrorKind,
    message: string,
  ) {
    super(message);
  }
}

export function isDeviceError(error: unknown, ...kinds: ErrorKind[]): error is DeviceError {
  return error instanceof DeviceError && (kinds.length === 0 || kinds.includes(error.kind));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** `ENOENT` and its like. */
export function systemCodeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** For a failed file operation: `cannot write "x": no such file or directory`. Other errors pass unchanged. */
export function fileError(action: string, path: string, error: unknown): unknown {
  if (!(error instanceof Error && 'syscall' in error)) return error;
  const cause = /^\w+: ([^,]+)/.exec(error.message)?.[1] ?? error.message;
  return new DeviceError('FILE', `cannot ${action} ${quote(path)}: ${cause}; check the path and its permissions`);
}

/** Escapes control characters, so that text from a target cannot send escape sequences to a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[^ -~\xa0-\uffff]/g,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** Like `printable`, but keeps newlines and tabs. */
export function printableLines(text: string): string {
  return text.replace(/\r+\n/g, '\n').replace(/[^\n\t]+/g, printable);
}

/** Formats untrusted text for a message: quoted, on one line, and truncated. */
export function quote(text: string, limit = 200): string {
  const shown = printable(text.slice(0, limit).replaceAll('\n', '\\n').replaceAll('\r', '\\r'));
  return `"${shown}${text.length > limit ? '...' : ''}"`;
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}
