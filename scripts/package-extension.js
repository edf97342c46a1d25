// `npm run vsix [-- FILE]`: packs vscode/ and the built executable as a VSIX, which runs on VS Code's own Node.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

/** It is large and only this needs it, so it is no dependency of the package. Later versions need Node 22. */
const VSCE = '@vscode/vsce@3.9';
const UNUSED = /\.(?:map|cache|d\.[cm]?ts)$/;

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const { version, dependencies } = readJson('package.json');
const locked = readJson('package-lock.json').packages;

/** The folders of the packages that the executable loads as it runs, and of those that they load. */
function packagesToShip() {
  const code = readdirSync('dist/shell')
    .filter((file) => file.endsWith('.js'))
    .map((file) => readFileSync(join('dist/shell', file), 'latin1'))
    .join('');
  const loaded = Object.keys(dependencies).filter((name) => new RegExp(`["'\`]${name}["'\`/]`).test(code));
  const folders = new Set(loaded.map((name) => `node_modules/${name}`));
  for (const folder of folders)
    for (const name of Object.keys(locked[folder].dependencies ?? {})) {
      let owner = `${folder}/`;
      while (owner && !locked[`${owner}node_modules/${name}`])
        owner = owner.slice(0, owner.lastIndexOf('node_modules/'));
      folders.add(`${owner}node_modules/${name}`);
    }
  return [...folders].filter((folder) => existsSync(folder));
}

const output = resolve(process.argv[2] ?? 'pmemsh.vsix');
const stage = mkdtempSync(join(tmpdir(), 'pmemsh-vsix-'));
const copy = (from, to) => cpSync(from, join(stage, to), { recursive: true, filter: (path) => !UNUSED.test(path) });
try {
  copy('vscode', '.');
  copy('LICENSE', 'LICENSE');
  for (const name of ['pmemsh.js', 'stack-trace.js', 'package.json', 'shell']) copy(`dist/${name}`, `adapter/${name}`);
  for (const folder of packagesToShip()) copy(folder, `adapter/${folder}`);
  writeFileSync(join(stage, 'package.json'), JSON.stringify({ ...readJson('vscode/package.json'), version }));
  writeFileSync(join(stage, '.vscodeignore'), '');
  const flags = '--no-dependencies --allow-missing-repository --out packed.vsix';
  execSync(`npm exec --yes --ignore-scripts --package=${VSCE} -- vsce package ${flags}`, {
    cwd: stage,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  cpSync(join(stage, 'packed.vsix'), output);
  console.log(output);
} finally {
  rmSync(stage, { recursive: true });
}
