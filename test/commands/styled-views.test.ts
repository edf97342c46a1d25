// Styles belong in views. In a result they would reach scripts, and the console would show them as text.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { SECTIONS } from '../../src/commands/catalogue.js';
import { display } from '../../src/commands/framework/display.js';
import { Views } from '../../src/commands/framework/views.js';
import { parseScript } from '../../src/interp/syntax/parser.js';
import { text } from '../../src/interp/values/value.js';
import { connectedTo } from '../support/debugger.js';
import { ROOT, scratchFolder } from '../support/folders.js';

const folder = scratchFolder();
cpSync(join(ROOT, 'examples/sensor/sensor.svd'), join(folder, 'device.svd'));
cpSync(join(ROOT, 'examples/sensor/sensor.elf'), join(folder, 'firmware.elf'));
cpSync(join(ROOT, 'examples/tasks/tasks.elf'), join(folder, 'tasks.elf'));
const inFolder = (script) => script.replace(/\w+\.(?:elf|svd|bin|core)/g, (name) => `{${join(folder, name)}}`);

test("with colour on, no command's example has a style in its result, or an escaped one in its view", async () => {
  const before = { ...display };
  onTestFinished(() => void Object.assign(display, before));
  Object.assign(display, { isTerminal: true, hasColour: true, columns: () => 100 });
  const examples = SECTIONS.flatMap(({ forms }) => forms.map(({ example }) => example));
  const styled = new Set();
  const boards = { filter_add: await connectedTo('mock:m0'), heartbeat: await connectedTo('mock:m0') };
  await boards.filter_add.run(inFolder('pmem 0 load firmware.elf; pmem 0 svd device.svd'));
  await boards.heartbeat.run(inFolder('pmem 0 load tasks.elf; pmem 0 cmd until heartbeat'));
  // Those that are left out wait, or change the link or the board.
  for (const example of examples.filter((each) => !/\/dev\/|connect|expect|plug| link | on-/.test(each))) {
    const { interp } = / task/.test(example) ? boards.heartbeat : boards.filter_add;
    await boards.filter_add.run(
      inFolder('pmem 0 bkpt clear; pmem 0 watch clear; pmem 0 load firmware.elf; pmem 0 cmd until filter_add'),
    );
    // The demo core's addresses may mean nothing here, and then the error is what is shown.
    const script = inFolder(example.replace(/0xa57|0xbff/g, 'filter_add'));
    const signal = new AbortController().signal;
    const site = parseScript(script).commands.at(-1);
    const outcome = await interp.run(() => interp.eval(script), signal);
    const result = outcome.message ?? text(outcome);
    const view = outcome.message ?? interp.service(Views).render(outcome, site);
    expect(result, example).not.toContain('\x1b[');
    expect(view, example).not.toContain('\\x1b[');
    if (view.includes('\x1b[')) styled.add(example.replace('pmem 0 ', '').split(' ')[0]);
  }
  expect([...styled]).toEqual(expect.arrayContaining(['help', 'dump', 'tasks']));
});
