// `npx vitest run test/docs -u` writes docs/commands.md afresh.
import { copyFileSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SECTIONS } from '../../src/commands/catalogue.js';
import { usageOf } from '../../src/commands/framework/record.js';
import { FOREIGN_COMMANDS } from '../../src/shell/console/foreign-commands.js';
import { connectedTo } from '../support/debugger.js';
import { ROOT, scratchFolder } from '../support/folders.js';
import { serve } from '../support/servers.js';

const INTRODUCTION = `# Commands

<!-- Made from the commands' records by test/docs/reference.test.ts. -->

\`help\` shows the same text. \`CORE\` is a core's number, or \`all\` to run on each core and get a list.

- \`LOC\` is a number or, with symbols, \`name\`, \`name+offset\` or \`file.c:42\`.
- Numbers are Tcl integers, exact at 64 bits. Addresses and register values come back as \`0x\` hex.
- Options may stand anywhere after the subcommand, and a unique prefix of one will do. \`--\` ends them.
- A result is a number, a list or a dict. The console and \`-c\` show its view, such as a table, and \`show\` prints that from a script.
- A device's error sets \`errorCode\` to \`PMEM KIND ...\`, where \`KIND\` is \`USAGE\`, \`STATE\`, \`TIMEOUT\`, \`LINK\`, \`MEMORY\`, \`UNSUPPORTED\` or \`FILE\`.

The examples suit the demo core, or the firmware in [examples/sensor](../examples/sensor) or [examples/tasks](../examples/tasks).
`;

const code = (text) => `\`${text}\``;
const row = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
const table = (headings, rows) => [headings, headings.map(() => '---'), ...rows].map(row).join('\n');

test('docs/commands.md is up to date', async () => {
  const sections = SECTIONS.map(({ heading, prefix, forms }) => {
    const rows = forms.map((form) => [code(prefix + usageOf(form)), form.summary, code(form.example)]);
    return `## ${heading}\n\n${table(['Command', 'Does', 'Example'], rows)}\n`;
  });
  await expect([INTRODUCTION, ...sections].join('\n')).toMatchFileSnapshot(join(ROOT, 'docs/commands.md'));
});

test('the page for GDB and OpenOCD users has every spelling that the console hints at', () => {
  const rows = FOREIGN_COMMANDS.map(([gdb, openocd, ours]) => [
    gdb.map(code).join(', '),
    openocd.map(code).join(', '),
    code(ours),
  ]);
  expect(readFileSync(join(ROOT, 'docs/from-gdb-and-openocd.md'), 'utf8')).toContain(
    table(['GDB', 'OpenOCD', 'pmemsh'], rows),
  );
});

const folder = scratchFolder();
cpSync(join(ROOT, 'examples/sensor'), folder, { recursive: true });
copyFileSync(join(folder, 'sensor.elf'), join(folder, 'firmware.elf'));
copyFileSync(join(folder, 'sensor.svd'), join(folder, 'device.svd'));
copyFileSync(join(ROOT, 'examples/tasks/tasks.elf'), join(folder, 'tasks.elf'));

const SETTINGS = [
  ['mock', ''],
  ['mock:m0', 'pmem 0 load firmware.elf; pmem 0 svd device.svd; pmem 0 cmd until filter_add'],
  ['mock:stm32f4', ''],
  ['mock:m0', 'pmem 0 load tasks.elf; pmem 0 cmd until heartbeat'],
];

test.each(SECTIONS.flatMap(({ forms }) => forms.map(({ example }) => example)))(
  'the example runs: %s',
  async (example) => {
    const server = example.includes('/dev/') && (await serve(() => {}));
    const script = example
      .replace(/\/dev\/\S+/, server)
      .replace(/\w+\.(?:elf|svd|bin|core)/g, (name) => `{${join(folder, name)}}`);
    const errors = [];
    for (const [spec, preparation] of SETTINGS) {
      const tcl = await connectedTo(spec);
      await tcl.run(preparation.replace(/\w+\.(?:elf|svd)/g, (name) => `{${join(folder, name)}}`));
      const error = await tcl.run(script).then(
        () => undefined,
        ({ message }) => message,
      );
      if (error === undefined) break;
      errors.push(error);
    }
    expect(errors.length, errors.join('\n')).toBeLessThan(SETTINGS.length);
  },
);

test('help knows every command, and shows its example', async () => {
  const tcl = await connectedTo();
  const overview = await tcl.run('help');
  for (const { name, example } of SECTIONS.flatMap(({ forms }) => forms)) {
    expect(overview.replace(/\s+/g, ' ')).toContain(name);
    expect(await tcl.run(`help ${name}`)).toContain(`Example: ${example}`);
  }
  expect(await tcl.run('help memory')).toContain('pmem CORE dump LOC LENGTH');
  expect(await tcl.run('help lrange')).toMatch(/^lrange list first last\n/);
  expect((await tcl.failure('help wach')).message).toBe('no help on "wach"; did you mean "watch"?');
});
