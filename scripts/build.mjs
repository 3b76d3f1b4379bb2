// Builds dist/: the server code file by file, each browser folder as one bundle, and the editor's HTML.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { build } from 'esbuild';
import { CHARGER_PRESETS, INVERTER_PRESETS, indexOf, PRICE_FORMATS } from './list-presets.mjs';

const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true }).map((file) => join(folder, file).replaceAll('\\', '/'));
const sources = [...filesUnder('src'), ...filesUnder('nodes')];
const runsInBrowser = (file) => file.includes('/browser/') || /^nodes\/[^/]+\/editor\.ts$/.test(file);
const EDITOR_ENTRY = 'nodes/shared/browser/main.ts';
const written = new Set();

/** Replaces a file in one step, and only when it changed, so a running demo never reads half of it. */
function write(path, text) {
  written.add(resolve(path));
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}.part`, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(`${path}.${process.pid}.part`, path);
}

async function compile(entryPoints, options) {
  const { outputFiles } = await build({ entryPoints, outdir: 'dist', outbase: '.', write: false, ...options });
  return outputFiles;
}

const forServer = { platform: 'node', format: 'cjs', target: 'node20' };
const forBrowser = { bundle: true, minify: true, target: 'es2022', loader: { '.svg': 'dataurl' } };

async function editorHtml() {
  const inline = ({ path, text }) =>
    path.endsWith('.css') ? `<style>${text}</style>` : `<script type="text/javascript">${text}</script>`;
  const help = (path) =>
    `<script type="text/markdown" data-help-name="commons-${path.split('/')[1]}">\n${readFileSync(path, 'utf8')}</script>`;
  const bundle = await compile([EDITOR_ENTRY], forBrowser);
  return [...bundle.map(inline), ...sources.filter((path) => /^nodes\/[^/]+\/help\.md$/.test(path)).map(help)].join(
    '\n',
  );
}

for (const folder of [INVERTER_PRESETS, CHARGER_PRESETS, PRICE_FORMATS])
  write(join(folder, 'index.ts'), indexOf(folder));

const serverSources = sources.filter((file) => /(?<!\.d)\.ts$/.test(file) && !runsInBrowser(file));
const pages = sources.filter((file) => file.startsWith('src/') && file.endsWith('/browser/main.ts'));
for (const { path, text } of [...(await compile(serverSources, forServer)), ...(await compile(pages, forBrowser))])
  write(path, text);
for (const file of sources.filter((path) => /^src\/.*\.html$|^nodes\/icons\/.*\.svg$/.test(path)))
  write(join('dist', file), readFileSync(file, 'utf8'));
write('dist/nodes/battery-commons.html', await editorHtml());

// What is left of a deleted source must not reach the package.
for (const file of filesUnder('dist')) {
  if (/\.(js|css|html|svg)$/.test(file) && !written.has(resolve(file))) rmSync(file, { force: true });
}

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const options =
    '--ignoreConfig --declaration --emitDeclarationOnly --noCheck --module nodenext --rootDir src --outDir dist/types';
  execFileSync(process.execPath, [tsc, ...options.split(' '), 'src/index.ts'], { stdio: 'inherit' });
}
