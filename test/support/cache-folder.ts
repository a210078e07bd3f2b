// Jest runs this before each test file, so that no test reads or fills the user's download cache.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runInThisContext } from 'node:vm';

const folder = mkdtempSync(join(tmpdir(), 'podfit-test-cache-'));
// A child process gets the variables of the real `process`, and a test those of Jest's copy.
for (const { env } of [process, runInThisContext('process')]) env.PODFIT_CACHE_DIR = folder;
afterAll(() => rmSync(folder, { recursive: true, force: true }));
