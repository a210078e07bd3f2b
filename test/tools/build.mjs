// Plain JavaScript, because `prepare` runs it before anything is compiled.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';

// A deleted source file must not live on in the package.
rmSync('dist', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);
const command = JSON.parse(readFileSync('package.json', 'utf8')).bin.podfit;
if (existsSync(command)) chmodSync(command, 0o755);
