import { isComplete } from '../../interp/syntax/parser.js';

export function needsMore(code: string): boolean {
  try {
    return !isComplete(code);
  } catch {
    // Nested too deeply to parse, which running it will report.
    return false;
  }
}

/** Lines up to the end of a command. At the end of input: what there is, to get its error, and then undefined. */
export async function readCommand(
  readLine: (isFirst: boolean) => Promise<string | undefined>,
  isWhole: (code: string) => boolean,
): Promise<string | undefined> {
  let code = '';
  do {
    const line = await readLine(code === '');
    if (line === undefined) return code || undefined;
    code += `${line}\n`;
  } while (needsMore(code) && !isWhole(code));
  return code;
}
