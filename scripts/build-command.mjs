// Bundles what is started often: the command, and the file that each thread loads. Both are CommonJS in one piece.
// That spares a short run the loading of some 200 modules. It also keeps threads out of Node's loader of ES modules,
// where Node 20 aborts the whole process if the thread is ended.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { licences } from './licences.mjs';

const ALWAYS_LOADED = ['commander', 'immutable', 'ohm-js', 'seedrandom'];
const MODULE_URL = "const moduleUrl = require('node:url').pathToFileURL(filename).href;";
/** The clock is all that is wanted of `performance`, whose modules take 3 ms to load. */
const PERFORMANCE = 'const performance = { now: () => 1000 * process.uptime() };';
const TYPICAL_RUN = ['run', 'examples/token-ring.spa', '--seed', '1', '--threads', '1'];

/** Commander would start subprocesses with one, and seedrandom make up a seed with the other. We ask for neither. */
const withoutUnusedModules = {
  name: 'without-unused-modules',
  setup(bundler) {
    bundler.onResolve({ filter: /^(node:child_process|crypto)$/ }, ({ path, importer }) =>
      /node_modules[/\\](commander|seedrandom)/.test(importer) ? { path, namespace: 'unused' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
  },
};

/** Text of one byte a character loads faster. esbuild escapes all but regular expressions and comments. */
const inAscii = (code) =>
  code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** The command knows by this hash whether saved bytecode belongs to the bundle. */
const withHash = (code) => `${code}// ${createHash('sha256').update(code).digest('hex')}\n`;

/** The files by their paths. */
export async function commandFiles(root) {
  const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const bundle = (entry, outfile, settings) =>
    build({
      absWorkingDir: root,
      entryPoints: [entry],
      outfile,
      bundle: true,
      format: 'cjs',
      platform: 'node',
      target: 'node20',
      mainFields: ['module', 'main'],
      minifySyntax: true,
      legalComments: 'none',
      supported: { 'dynamic-import': false },
      external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !ALWAYS_LOADED.includes(name)),
      plugins: [withoutUnusedModules],
      metafile: true,
      write: false,
      ...settings,
    });
  const builds = await Promise.all([
    bundle('src/apps/cli/main.ts', 'dist/src/cli/main.js'),
    bundle('src/apps/cli/program.ts', 'dist/src/cli/program.js', {
      banner: {
        js: `(function (require, filename) {\n'use strict';\n${MODULE_URL}\n${PERFORMANCE}`,
      },
      footer: { js: '})' },
      define: { 'import.meta.url': 'moduleUrl' },
    }),
    bundle('src/study/parallel/thread.ts', 'dist/src/study/parallel/thread.cjs', { banner: { js: "'use strict';" } }),
  ]);
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  return new Map([
    ...builds.flatMap(({ outputFiles }) => outputFiles.map(({ path, text }) => [path, withHash(inAscii(text))])),
    [join(root, 'dist/src/cli/package.json'), '{ "type": "commonjs" }\n'],
    [join(root, 'dist/src/cli/licences.txt'), licences(root, inputs)],
  ]);
}

/** The command saves its bytecode after a run. This one spares the first user of a checkout the wait. */
export function saveBytecode(root) {
  const settings = { cwd: root, stdio: ['ignore', 'ignore', 'inherit'] };
  execFileSync(process.execPath, ['dist/src/cli/main.js', ...TYPICAL_RUN], settings);
}
