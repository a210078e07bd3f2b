// Plain JavaScript, because `prepare` runs it before anything is compiled.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

// What has no source, such as the output of a deleted file, must not reach the package.
for (const file of readdirSync('dist', { recursive: true })) {
  const hasSource = existsSync(file.replace(/\.(js|d\.ts)$/, '.ts')) || file.endsWith('.tsbuildinfo');
  if (!hasSource) rmSync(join('dist', file), { recursive: true, force: true });
}
const command = JSON.parse(readFileSync('package.json', 'utf8')).bin.podfit;
chmodSync(command, 0o755);

// The example pack's copy of podfit is built rather than committed.
rmSync('examples/org-pack/podfit', { recursive: true, force: true });
execFileSync(process.execPath, [command, 'init', '--pack', 'examples/org-pack', '--bundle']);
