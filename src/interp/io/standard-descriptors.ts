// A child process, or a script that opens /dev/stdout, reaches the process's standard streams without the host. A
// program that needs them for a protocol gives other descriptors in their place.

const NAMES = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

let standIn: ((fd: number) => number) | undefined;

/** For the whole process. What `replace` gives for an output is a file that is open for appending. */
export function replaceStandardDescriptors(replace: (fd: number) => number): void {
  standIn = replace;
}

/** What a child process gets as its descriptor 0, 1 or 2. */
export function standardDescriptor(fd: number): number {
  return standIn?.(fd) ?? fd;
}

/** The path to open in place of one that names a standard stream, if those are replaced. */
export function standInPath(path: string): string | undefined {
  if (!standIn) return undefined;
  const fd = Number(/^\/(?:dev|proc\/self)\/fd\/([012])$/.exec(path)?.[1] ?? NAMES.indexOf(path));
  return fd < 0 ? undefined : `/dev/fd/${standIn(fd)}`;
}
