// Plain JavaScript, because `prepare` runs it before anything is compiled.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { bundle } from './bundle.mjs';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
// The script of the HTML report runs in a browser, so it is a project of its own, with the DOM's types and not Node's.
const PAGE = 'packs/formatters/html/page';
for (const project of ['tsconfig.build.json', PAGE]) {
  const { status } = spawnSync(process.execPath, [tsc, '-p', project], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
copyFileSync(join(PAGE, 'page.css'), join('dist', PAGE, 'page.css'));

const command = JSON.parse(readFileSync('package.json', 'utf8')).bin.podfit;
const bundled = await bundle(['packs/cli/main.ts', 'packs/cdk8s/index.ts']);
chmodSync(command, 0o755);

// What has no source, such as the output of a deleted file, must not reach the package.
for (const file of readdirSync('dist', { recursive: true })) {
  const hasSource = existsSync(file.replace(/\.(js|d\.ts)$/, '.ts')) || file.endsWith('.tsbuildinfo');
  if (!hasSource && !bundled.includes(join('dist', file))) rmSync(join('dist', file), { recursive: true, force: true });
}

// The example pack's copy of podfit is built rather than committed.
rmSync('examples/org-pack/podfit', { recursive: true, force: true });
execFileSync(process.execPath, [command, 'init', '--pack', 'examples/org-pack', '--bundle']);
