// The scripts in workloads/, beside tclsh and jimsh. Each run is a new process, and times the script from within: that
// leaves out the start, which has a suite of its own, and counts parsing, compiling and warming up.
import { geometricMean, medians } from '../measure.js';
import { runScript, WORKLOADS } from '../tcl-scripts.js';

/** tclsh then takes a second or two. */
const SIZE = 30;
const ROUNDS = 3;
/** Debian's jimsh has no `binary`, no math functions and no TclOO. */
const BEYOND_JIM = ['binary', 'floats', 'methods'];

async function compare({ name, path }) {
  const results = new Set();
  const timing = (shell) => async () => {
    const { result, ms } = await runScript(shell, path, SIZE);
    if (results.add(result).size > 1) throw new Error(`${name}: the results differ: ${JSON.stringify([...results])}`);
    return ms;
  };
  const { pmemsh, ...peers } = await medians({ pmemsh: timing('pmemsh'), tclsh: timing('tclsh') }, ROUNDS);
  if (!BEYOND_JIM.includes(name)) peers.jimsh = await timing('jimsh')();
  return { name, value: pmemsh, unit: 'ms', peers, ratio: peers.tclsh / pmemsh, atLeast: 0.8 };
}

export default async function tcl() {
  const rows = [];
  for (const workload of WORKLOADS) rows.push(await compare(workload));
  const mean = geometricMean(rows.map(({ ratio }) => ratio));
  return [...rows, { name: 'geometric mean', ratio: mean, atLeast: 2 }];
}
