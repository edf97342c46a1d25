import { expect, test } from 'vitest';
import { Refusal } from '../../src/device/backend/refusal.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { buildTour, debugging, gdbSays, TOUR_PROGRAMS } from '../support/tour.js';

const folder = scratchFolder();
const GDB_NAMES = { line: 'step', next: 'next', fin: 'finish' };
const times = (count, step) => Array(count).fill(step);

/** Where each step ends: the pc, the line, and how deep the stack is. */
async function walk({ run }, steps) {
  const ends = [];
  for (const step of steps)
    ends.push(await run(`pmem 0 cmd ${step}; list [pmem 0 pc] [dict get [pmem 0 where] line] [llength [pmem 0 bt]]`));
  return ends;
}

async function walkInGdb(elf, chip, start, steps) {
  const report =
    'python f = gdb.newest_frame(); print("END", hex(f.pc()), f.find_sal().line, len(gdb.execute("bt", to_string=True).splitlines()))';
  const commands = [
    'set backtrace past-main on',
    'set width 0',
    `tbreak ${start}`,
    'continue',
    ...steps.flatMap((step) => [GDB_NAMES[step], report]),
  ];
  return [...(await gdbSays(elf, chip, commands)).matchAll(/^END (.*)/gm)].map(([, end]) => end);
}

/** As a chip with few comparators does, for code in flash. */
function limitBreakpoints({ target: { backend, sites } }, room) {
  const insert = backend.breakpoints.insert.bind(backend.breakpoints);
  backend.breakpoints.insert = async (site) => (sites.all.length < room ? insert(site) : new Refusal('E01'));
}

describeWith(TOUR_PROGRAMS, 'steps by source', () => {
  test.each([
    { chip: 'm0', compiler: 'gcc', start: 'main', steps: times(14, 'line').concat(times(16, 'next')) },
    { chip: 'm4f', compiler: 'clang', start: 'main', steps: times(14, 'line').concat(times(16, 'next')) },
    { chip: 'm4f', compiler: 'gcc', start: 'smooth', steps: times(5, 'line') },
    // Under recursion, inner calls pass the same places first.
    { chip: 'm0', compiler: 'clang', start: 'factorial', steps: ['next', 'next', 'next', 'fin'] },
    { chip: 'm4f', compiler: 'gcc', start: 'factorial', steps: ['line', 'line', 'fin', 'fin'] },
    { chip: 'm0', compiler: 'gcc', start: 'classify', steps: times(5, 'next') },
  ])('end where GDB does, from $start on $chip by $compiler', async ({ start, steps, ...build }) => {
    const elf = buildTour(folder, build);
    const tcl = await debugging(elf, build.chip);
    await tcl.run(`pmem 0 cmd until ${start}`);
    expect(await walk(tcl, steps)).toEqual(await walkInGdb(elf, build.chip, start, steps));
    expect(await tcl.run('dict get [pmem 0 why] reason')).toBe('step');
  });

  test.each([
    { chip: 'm0', compiler: 'gcc' },
    { chip: 'm4f', compiler: 'clang' },
    { chip: 'rv32', compiler: 'gcc' },
  ])('end at the same places with many breakpoints, one or single steps, for $chip by $compiler', async (build) => {
    const elf = buildTour(folder, { ...build, level: '-Os' });
    const walks = [];
    for (const room of [Infinity, 1, 0]) {
      const tcl = await debugging(elf, build.chip);
      await tcl.run('pmem 0 cmd until main');
      limitBreakpoints(tcl.core, room);
      const ends = [];
      while (!(await tcl.run('pmem 0 where')).includes('supervisor_call')) ends.push(...(await walk(tcl, ['line'])));
      walks.push(ends);
    }
    expect(walks[0].length).toBeGreaterThan(40);
    expect(walks.slice(1)).toEqual([walks[0], walks[0]]);
  });

  test.each(['m0', 'rv32'])('take a line of 100000 turns in a few packets on %s', async (chip) => {
    const { run, session, core } = await debugging(buildTour(folder, { chip }), chip);
    await run('pmem 0 cmd until spin; pmem 0 assign turns 100000');
    const { wire } = core.target.backend.stub.channel;
    const before = wire.counters.packetsSent;
    await run('pmem 0 cmd next');
    expect(wire.counters.packetsSent - before).toBeLessThan(12);
    expect(await run('lindex [pmem 0 src] 5')).toContain('sink = turns');
    expect(session.cores.get(0).target.sites.all).toEqual([]);
  });

  test('leave inlined calls and exception handlers', async () => {
    const { run } = await debugging(buildTour(folder, { chip: 'm4f' }), 'm4f');
    const after = (script) => run(`${script}; dict get [pmem 0 where] function`);
    expect(await after('pmem 0 cmd until twice')).toBe('twice');
    expect(await after('pmem 0 cmd fin')).toBe('clamp');
    expect(await after('pmem 0 cmd fin')).toBe('smooth');
    expect(await after('pmem 0 cmd until task; pmem 0 cmd until serve; pmem 0 cmd fin')).toBe('supervisor_handler');
    expect(await after('pmem 0 cmd fin')).toBe('supervisor_call');
    expect(await after('pmem 0 cmd fin')).toBe('task');
  });

  test('stop for a breakpoint on the way, but not for one that only logs', async () => {
    const { run, failure } = await debugging(buildTour(folder));
    await run('pmem 0 cmd until main; set seen {}');
    await run(
      'foreach loc {factorial main.c:42} {pmem 0 bkpt add $loc -do {lappend seen [dict get [pmem 0 where] line]; pmem 0 cmd run}}',
    );
    expect(await run('pmem 0 cmd next; list $seen [dict get [pmem 0 where] line]')).toBe('{17 17 17 42} 42');
    await run('pmem 0 bkpt 5 smooth; pmem 0 cmd until main.c:45; pmem 0 cmd next');
    expect(await run('list [dict get [pmem 0 why] slot] [dict get [pmem 0 where] function]')).toBe('5 smooth');
    await run('pmem 0 bkpt clear; pmem 0 cmd until finished');
    expect(await failure('pmem 0 cmd fin -timeout 100')).toMatchObject({
      kind: 'TIMEOUT',
      message: expect.stringContaining('did not end within 100 ms'),
    });
    expect(await run('pmem 0 stat')).toBe('DEBUG');
  });
});
