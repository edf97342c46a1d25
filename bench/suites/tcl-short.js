// The scripts in short-scripts/, which use Debian's tcllib, beside tclsh. Each is timed as a whole process, and is over
// before much of it has been compiled. There is no bar: a user waits for the wire, and not for these.
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { geometricMean, medians, PMEMSH, timeProcess } from '../measure.js';

const FOLDER = fileURLToPath(new URL('../short-scripts/', import.meta.url));
const ROUNDS = 5;

async function compare(file) {
  const results = new Set();
  const timing = (shell) => async () => {
    const { stdout, ms } = await timeProcess([...shell, FOLDER + file]);
    if (results.add(stdout).size > 1) throw new Error(`${file}: the results differ: ${JSON.stringify([...results])}`);
    return ms;
  };
  const { pmemsh, tclsh } = await medians({ pmemsh: timing(PMEMSH), tclsh: timing(['tclsh']) }, ROUNDS);
  return { name: file.slice(0, -'.tcl'.length), value: pmemsh, unit: 'ms', peers: { tclsh }, ratio: pmemsh / tclsh };
}

export default async function tclShort() {
  const rows = [];
  for (const file of readdirSync(FOLDER)) rows.push(await compare(file));
  return [...rows, { name: 'geometric mean, as times as long', ratio: geometricMean(rows.map(({ ratio }) => ratio)) }];
}
