import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { findTool, missingForPreview } from '../../scripts/engine';

export const CHART = join(__dirname, 'fixtures', 'chart');

/** Set by `npm run test:unit`, which runs only what needs no build, no Go tool and no network. */
const IS_UNIT_RUN = globalThis.UNIT_TESTS_ONLY === true;

/** For a test that runs the built package in dist/. */
export const testWithBuild = IS_UNIT_RUN ? test.skip : test;
export const describeWithBuild = IS_UNIT_RUN ? describe.skip : describe;

/** Tests that need a real tool are skipped with a notice where it is missing, and fail under CI. */
export function describeUnless(missing) {
  if (IS_UNIT_RUN) return describe.skip;
  if (missing === undefined) return describe;
  return (name, body) => {
    if (process.env.CI) {
      test(name, () => Promise.reject(new Error(missing)));
    } else {
      process.stderr.write(`Skipping "${name}". ${missing}\n`);
      describe.skip(name, body);
    }
  };
}

export const describeWithPulumi = describeUnless(missingForPreview());
export const describeWithHelm = describeUnless(
  findTool('helm') ? undefined : 'There is no helm: install it, or run `npm run engine`.',
);
export const describeWithJq = describeUnless(findTool('jq') ? undefined : 'There is no jq: install it.');

export const describeWithKubectl = describeUnless(
  findTool('kubectl') ? undefined : 'There is no kubectl: install it, or run `npm run engine`.',
);

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A folder outside the checkout that holds the files, and is removed after the test file. Objects are written as JSON. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'podfit-test-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2),
    );
  }
  return folder;
}
