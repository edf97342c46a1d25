// Checks that imports point down the layers and form no cycle. Type imports and `import()` count too.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';

/** From the top down. Each may import those after it. */
const DEVICE = ['session', 'services', 'debug', 'target', 'mock', 'backend', 'arch', 'link', 'firmware', 'common'].map(
  (name) => `device/${name}`,
);

/** What each folder may import besides itself. */
const ALLOWED = {
  editor: ['shell', 'commands', 'interp', ...DEVICE],
  shell: ['editor', 'commands', 'interp', ...DEVICE],
  library: ['commands', 'interp', ...DEVICE],
  commands: ['interp', ...DEVICE],
  interp: [],
  ...Object.fromEntries(DEVICE.map((layer, at) => [layer, DEVICE.slice(at + 1)])),
};

/** Folders that only some may import from. */
const RESTRICTED = [
  { target: 'editor/adapter.ts', to: ['shell'] },
  { target: 'editor/', to: ['editor'], why: 'the command line only starts the adapter' },
  { target: 'device/backend/gdb/index.ts', to: ['device/session'] },
  {
    target: 'device/backend/gdb/',
    to: ['device/backend', 'device/mock'],
    why: 'only backend and mock know of packets',
  },
  { target: 'device/mock/', to: ['shell', 'library', 'commands', 'device/session', 'device/mock'] },
];

/** Tcl's values, frames and commands refer to each other's types by nature. Biome checks its run-time imports. */
const MAY_HAVE_TYPE_CYCLES = 'interp/';

const IMPORT = /\b(?:from|import)\s*\(?\s*['"](\.[^'"]*)['"]/g;

const root = process.argv[2] ?? 'src';
const files = readdirSync(root, { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts') && path.includes('/'));

const importsOf = new Map(
  files.map((file) => [
    file,
    [...readFileSync(join(root, file), 'utf8').matchAll(IMPORT)]
      .map(([, specifier]) => posix.join(posix.dirname(file), specifier).replace(/\.js$/, '.ts'))
      .filter((target) => target !== '../package.json'),
  ]),
);

const layerOf = (path) => Object.keys(ALLOWED).find((folder) => path.startsWith(`${folder}/`));

function wrongImportsOf(file) {
  const layer = layerOf(file);
  if (!layer) return [`${file}: it is in none of the folders that scripts/check-imports.js lists`];
  return importsOf.get(file).flatMap((target) => {
    const rule = RESTRICTED.find((each) => target.startsWith(each.target));
    const isAllowed = [layer, ...ALLOWED[layer]].includes(layerOf(target)) && (rule?.to.includes(layer) ?? true);
    return isAllowed ? [] : [`${file}: ${layer} may not import ${target}${rule?.why ? `: ${rule.why}` : ''}`];
  });
}

function cycles() {
  const found = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) found.push(`cycle: ${[...path.slice(path.indexOf(file)), file].join(' -> ')}`);
    else if (!done.has(file) && !file.startsWith(MAY_HAVE_TYPE_CYCLES)) {
      for (const target of new Set(importsOf.get(file))) visit(target, [...path, file]);
      done.add(file);
    }
  };
  for (const file of files) visit(file, []);
  return found;
}

const faults = [...files.flatMap(wrongImportsOf), ...cycles()];
for (const fault of faults) console.error(fault);
console.log(`Checked the imports of ${files.length} files, and found ${faults.length} wrong.`);
process.exitCode = faults.length > 0 ? 1 : 0;
