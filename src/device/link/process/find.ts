import { accessSync, constants, readdirSync, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

const IS_WINDOWS = process.platform === 'win32';

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The folders in `parent` whose names begin with `prefix`, highest version first. */
export function foldersIn(parent: string | undefined, prefix: string): string[] {
  if (parent === undefined) return [];
  try {
    const names = readdirSync(parent).filter((name) => name.toLowerCase().startsWith(prefix.toLowerCase()));
    return names.sort((one, other) => other.localeCompare(one)).map((name) => join(parent, name));
  } catch {
    return [];
  }
}

/** The first of these names that is a program: by its path, on the PATH, or in one of `otherFolders`. */
export function findProgram(names: readonly string[], otherFolders: readonly string[] = []): string | undefined {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => folder.replace(/^"(.*)"$/, '$1'));
  const folders = [...onPath.filter(Boolean), ...otherFolders];
  return names
    .flatMap((name) => (IS_WINDOWS ? [`${name}.exe`, name] : [name]))
    .flatMap((name) => (/[/\\]/.test(name) ? [resolve(name)] : folders.map((folder) => resolve(folder, name))))
    .find(isProgram);
}
