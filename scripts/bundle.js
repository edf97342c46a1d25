// Builds dist/: the executable, and the library with its declarations. Each `import()` gets a file of its own.
import { isAscii } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';

/** Starts wait for these, and finding and compiling them would take longer than all the rest. */
const BUNDLED = ['commander', '@serialport/binding-mock', 'fastest-levenshtein', 'picocolors', 'rp2040js', 'sax'];
const DEPENDENCIES = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies);

const rawText = {
  name: 'raw-text',
  load: {
    filter: { id: /\?raw$/ },
    handler: (id) => ({ code: readFileSync(id.replace('?raw', ''), 'utf8'), moduleType: 'text' }),
  },
};

/** The mock port's own logging is of no use beside `--trace`, and slow to set up. */
const noDebug = {
  name: 'no-debug',
  resolveId: { filter: { id: /^debug$/ }, handler: () => '\0debug' },
  load: { filter: { id: /^\0debug$/ }, handler: () => 'export default () => () => {};' },
};

function bundle(input, external, output) {
  return build({
    input,
    platform: 'node',
    external: (id) => external.some((name) => id === name || id.startsWith(`${name}/`)),
    plugins: [rawText, noDebug],
    // Its `paths` are for types only. These two options stand for its `useDefineForClassFields`.
    tsconfig: false,
    transform: {
      target: 'node20',
      assumptions: { setPublicClassFields: true },
      typescript: { removeClassFieldsWithoutInitializer: true },
    },
    // rp2040js has an `eval('require')`, which the launcher provides for.
    checks: { eval: false, ineffectiveDynamicImport: false, pluginTimings: false },
    // The package has src/.
    output: { sourcemapExcludeSources: true, ...output },
  });
}

function licencesOf(chunks) {
  const modules = chunks.flatMap(({ moduleIds = [] }) => moduleIds.map((id) => id.replaceAll('\\', '/')));
  const folders = new Set(modules.flatMap((id) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0] ?? []));
  return [...folders].map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
  });
}

async function buildLibrary() {
  await bundle('src/index.ts', DEPENDENCIES, { dir: 'dist/library', format: 'esm', sourcemap: true });
  writeFileSync('dist/library/package.json', '{ "type": "module" }\n');
  const flags = '--ignoreConfig --declaration --emitDeclarationOnly --noCheck --noResolve --outDir dist/library';
  const args = ['node_modules/typescript/bin/tsc', ...flags.split(' '), 'src/index.ts', 'src/library/types.ts'];
  execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
}

async function buildExecutable() {
  const external = DEPENDENCIES.filter((name) => !BUNDLED.includes(name));
  // Code that comes from V8's cache has `require` but no `import()`.
  const options = { dir: 'dist/shell', format: 'cjs', strict: true, dynamicImportInCjs: false };
  const { output } = await bundle('src/shell/main.ts', external, {
    ...options,
    sourcemap: 'hidden',
    // Wrapped now, since doing so at each start would copy the whole text.
    postBanner: '(function (module, exports, require, __filename, performance) {',
    postFooter: '})',
    minify: { compress: true, mangle: { toplevel: true }, codegen: { asciiOnly: true } },
  });
  const chunks = output.filter(({ type }) => type === 'chunk');
  const foreign = chunks.find(({ code }) => !isAscii(Buffer.from(code)));
  if (foreign) throw new Error(`${foreign.fileName} is not ASCII, which the launcher takes it to be`);
  writeFileSync('dist/shell/licences.txt', licencesOf(chunks).join('\n\n'));
  writeFileSync('dist/package.json', '{ "type": "commonjs" }\n');
  copyFileSync('scripts/stack-trace.cjs', 'dist/stack-trace.js');
  const id = chunks.reduce((hash, { code }) => hash.update(code), createHash('sha256')).digest('hex');
  writeFileSync('dist/pmemsh.js', readFileSync('scripts/launcher.cjs', 'utf8').replace('BUILD_ID', id));
  chmodSync('dist/pmemsh.js', 0o755);
  // The first run fills the cache with the code that it needs.
  execFileSync(process.execPath, ['dist/pmemsh.js', '-t', 'mock', '-c', 'pmem 0 stat']);
}

rmSync('dist', { recursive: true, force: true });
await buildLibrary();
// Last, since its being there says that the build is whole.
await buildExecutable();
