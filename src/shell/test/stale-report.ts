import { readFile } from 'node:fs/promises';
import { replaceFile } from '../../device/common/files.js';
import { junitReport } from './reports/junit.js';
import { errorResult, WHOLE_RUN } from './result.js';

/** After a usage error, when the arguments may not even parse: an earlier run's JUnit report must not stand. */
export async function invalidateReports(argv: readonly string[], cause: string): Promise<void> {
  const paths = argv.flatMap((word, at) =>
    argv[at - 1] === '--junit' ? word : (/^--junit=(.*)/s.exec(word)?.[1] ?? []),
  );
  for (const path of paths) {
    // The mistake may be in this very argument, so any other file is left alone.
    const earlier = await readFile(path, 'utf8').catch(() => '');
    if (!/^<\?xml[^>]*>\s*<testsuites name="pmemsh"/.test(earlier)) continue;
    const report = junitReport([errorResult(WHOLE_RUN, 'not run', cause)]);
    await replaceFile(path, [Buffer.from(report)]).catch((error: Error) => process.stderr.write(`${error.message}\n`));
  }
}
