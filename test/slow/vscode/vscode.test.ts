// With PMEMSH_SCREENSHOTS=docs, this also takes the manual's screenshot.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { ROOT, scratchFolder } from '../../support/folders.js';
import { descendantsOf, isAlive } from '../../support/launched.js';
import { start } from '../../support/processes.js';
import { describeWith } from '../../support/programs.js';

/** Where install.sh puts them. */
const TOOLS = join(ROOT, 'node_modules/.cache/code-server');
const CODE_SERVER = join(TOOLS, 'node_modules/code-server/out/node/entry.js');
const PATIENCE_MS = 240_000;
const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Light Modern',
  'editor.minimap.enabled': false,
  'debug.toolBarLocation': 'commandCenter',
  'debug.internalConsoleOptions': 'openOnSessionStart',
  'debug.openDebug': 'openOnSessionStart',
  'extensions.ignoreRecommendations': true,
  'chat.commandCenter.enabled': false,
  'git.enabled': false,
  // It would offer the ports of whatever else runs on the machine.
  'remote.autoForwardPorts': false,
};

const eventually = (check) => vi.waitFor(check, { timeout: PATIENCE_MS, interval: 200 });

describeWith(['chromium', 'ps'], 'the extension', () => {
  const folder = scratchFolder();
  const [project, data, extensions] = ['sensor', 'data', 'extensions'].map((name) => join(folder, name));
  const env = { PATH: process.env.PATH, HOME: folder, EXTENSIONS_GALLERY: '{}' };
  const folders = ['--user-data-dir', data, '--extensions-dir', extensions];

  beforeAll(() => {
    if (!existsSync(CODE_SERVER)) throw new Error('code-server is missing; run test/slow/vscode/install.sh');
    const vsix = join(folder, 'pmemsh.vsix');
    execFileSync(process.execPath, ['scripts/package-extension.js', vsix], { cwd: ROOT, stdio: 'pipe' });
    execFileSync(process.execPath, [CODE_SERVER, ...folders, '--install-extension', vsix], { env, stdio: 'pipe' });
    cpSync(join(ROOT, 'examples/sensor'), project, { recursive: true });
    mkdirSync(join(data, 'User'), { recursive: true });
    writeFileSync(join(data, 'User/settings.json'), JSON.stringify(SETTINGS));
  }, 5 * PATIENCE_MS);

  async function openVsCode() {
    const quiet = ['--disable-telemetry', '--disable-update-check', '--disable-workspace-trust'];
    const args = [CODE_SERVER, ...folders, ...quiet, '--auth', 'none', '--bind-addr', '127.0.0.1:0'];
    const server = start(process.execPath, args, { env, detached: true });
    onTestFinished(async () => {
      process.kill(-server.child.pid, 'SIGKILL');
      await server.ended;
    });
    const url = await eventually(() => /listening on (http:\S+)/.exec(server.printed.stdout)[1]);
    const browser = await createRequire(`${TOOLS}/`)('playwright-core').chromium.launch({
      executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
      args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
      timeout: PATIENCE_MS,
    });
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.goto(`${url}?${new URLSearchParams({ folder: project })}`);
    return { page, server };
  }

  test('has the packages that pmemsh loads only when it needs them', () => {
    const installed = readdirSync(extensions).find((name) => name.startsWith('pmemsh.'));
    const run = (...args) =>
      execFileSync(process.execPath, [join(extensions, installed, 'adapter/pmemsh.js'), ...args], {
        env,
        encoding: 'utf8',
        stdio: 'pipe',
      });
    expect(run('-t', 'mock:m0', '--elf', join(project, 'sensor.elf'), '-c', 'pmem 0 dis main 1')).toContain('push');
    expect(run('-c', 'string length [zlib inflate [zlib deflate [encoding convertto shiftjis \\u3042]]]')).toBe('2\n');
    expect(() => run('-t', join(folder, 'no-port'), '-c', 'puts 1')).toThrow(/cannot open .*no-port/);
  });

  test('starts on F5, stops at a breakpoint, and shows a variable and a live value', {
    timeout: 5 * PATIENCE_MS,
  }, async () => {
    const { page, server } = await openVsCode();
    const shown = (selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
    const pane = (title) => page.locator('.pane', { has: page.locator('.pane-header', { hasText: title }) });

    await page.getByRole('treeitem', { name: 'main.c' }).dblclick();
    await page.locator('.view-line', { hasText: 'alarm_check' }).click();
    // Until the extensions have been read, VS Code knows neither C nor our debugger.
    await shown('#status\\.editor\\.mode', /^\s*C\s*$/);
    await page.keyboard.press('F9');
    await page.locator('.codicon-debug-breakpoint').first().waitFor();
    await page.keyboard.press('F5');
    await shown('.debug-call-stack .stack-frame', /main.*main\.c.*16/);
    await page.keyboard.press('F5');
    await shown('.debug-call-stack .stack-frame', /report.*main\.c.*8/);
    await shown('.debug-variables .expression', /temperature\s*=\s*25/);

    await page.locator('.repl-input-wrapper').click();
    await page.keyboard.insertText('next; bt');
    await page.keyboard.press('Enter');
    await shown('.repl .evaluation-result', 'report at main.c:9');
    await shown('.debug-call-stack .stack-frame', /report.*main\.c.*9/);
    await shown('.pane-header', 'Paused on step');
    await shown('.repl .expression', 'sensor ready');

    await pane(/^watch$/i)
      .locator('.pane-header')
      .click();
    const live = pane('Live Watch');
    if ((await live.locator('.pane-header').getAttribute('aria-expanded')) === 'false') await live.click();
    const samples = async () => Number(/= (\d+)/.exec(await live.getByText('samples_taken').innerText())[1]);
    await eventually(async () => expect(await samples()).toBe(8));
    await page.mouse.move(1000, 740);
    await page.screenshot({ path: resolve(ROOT, process.env.PMEMSH_SCREENSHOTS ?? folder, 'editor.png') });

    await page.locator('.view-line', { hasText: 'alarm_check' }).click();
    await page.keyboard.press('F9');
    await page.keyboard.press('F5');
    await live.getByText('This stub halts the core').waitFor();
    const first = await samples();
    await eventually(async () => expect(await samples()).toBeGreaterThan(first + 8));
    await live.locator('.pane-header').hover();
    await live.getByRole('button', { name: 'Add to Live Watch' }).click();
    await page.locator('.quick-input-widget input').fill('samples');
    await page.keyboard.press('Enter');
    const row = live.getByRole('treeitem').filter({ hasText: 'samples = {25, 25' });
    await eventually(async () => {
      if ((await row.getAttribute('aria-expanded')) === 'false') await row.click();
      await live.getByText('[0] = 25').waitFor({ timeout: 5000 });
    });

    const adapters = descendantsOf(server.child.pid).filter(({ pid }) =>
      spawnSync('ps', ['-ww', '-o', 'args=', '-p', `${pid}`]).stdout.includes('--dap'),
    );
    expect(adapters).toHaveLength(1);
    await page.keyboard.press('Shift+F5');
    await eventually(() => expect(isAlive(adapters[0].pid)).toBe(false));
  });
});
