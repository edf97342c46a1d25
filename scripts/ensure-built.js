// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
// It prints to standard error only: standard output belongs to the console.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(join(dirname(fileURLToPath(import.meta.url)), '..'));

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

function isInstalled() {
  const { dependencies, devDependencies } = readJson('package.json');
  const locked = readJson('package-lock.json').packages;
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(manifest) && readJson(manifest).version === locked[`node_modules/${name}`]?.version;
  });
}

function install() {
  console.error('pmemsh: installing dependencies...');
  // `npm install -g git+...` and `npm pack --dry-run` pass their flags down, and these undo them.
  const local = '--global=false --location=project --prefix=. --dry-run=false';
  const { status } = spawnSync(`npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error ${local}`, {
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}

function isBuilt() {
  if (!existsSync('dist/pmemsh.js')) return false;
  const builtAt = statSync('dist/pmemsh.js').mtimeMs;
  const sources = readdirSync('src', { recursive: true }).map((path) => join('src', path));
  return [...sources, 'package.json', 'scripts/bundle.js', 'scripts/launcher.cjs', 'scripts/stack-trace.cjs'].every(
    (path) => statSync(path).mtimeMs <= builtAt,
  );
}

if (!isInstalled()) install();
if (process.argv.includes('--force') || !isBuilt()) await import('./bundle.js');
