// Imports must point the way a typed line flows. Biome checks that they form no cycle.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';

const DEVICE = ['device', ...['arch', 'common', 'firmware', 'link', 'mock'].map((name) => `device/${name}`)];

/** What each folder may import besides itself. A file belongs to the longest folder that holds it. */
const ALLOWED = {
  shell: ['commands', 'interp', ...DEVICE],
  library: ['commands', 'interp', ...DEVICE],
  commands: ['interp', ...DEVICE],
  interp: [],
  device: DEVICE,
  'device/arch': ['device/firmware', 'device/common'],
  'device/mock': ['device', 'device/link', 'device/firmware', 'device/common'],
  'device/link': ['device/common'],
  'device/firmware': ['device/common'],
  'device/common': [],
};

const IMPORT = /\b(?:from|import)\s*\(?\s*['"](\.[^'"]*)['"]/g;

function layerOf(path) {
  return Object.keys(ALLOWED)
    .filter((folder) => path.startsWith(`${folder}/`))
    .sort((a, b) => b.length - a.length)[0];
}

const root = process.argv[2] ?? 'src';
const files = readdirSync(root, { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts') && path.includes('/'));

const faults = files.flatMap((file) => {
  const layer = layerOf(file);
  if (!layer) return [`${file}: its folder is not in the table of scripts/check-imports.js`];
  return [...readFileSync(join(root, file), 'utf8').matchAll(IMPORT)]
    .map(([, specifier]) => posix.join(posix.dirname(file), specifier))
    .filter((target) => target !== '../package.json')
    .filter((target) => ![layer, ...ALLOWED[layer]].includes(layerOf(target)))
    .map((target) => `${file}: ${layer} may not import ${target}`);
});

for (const fault of faults) console.error(fault);
console.log(`Checked the imports of ${files.length} files: ${faults.length} point the wrong way.`);
process.exitCode = faults.length > 0 ? 1 : 0;
