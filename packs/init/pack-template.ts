import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import type { PlatformProfile } from '../../policies/platforms/platform';
import { SETTINGS_FILE } from '../settings/settings-file';
import { readOwnPackage, PACKAGE_ROOT } from '../util/installation';
import { SCHEMA_PATH, settingsTemplate } from './settings-template';

/** The text of each file, by its relative path. */
export type FileContents = Record<string, string>;

/** The folder of a generated pack that holds its copy of podfit. */
export const BUNDLE_FOLDER = 'podfit';

/** The compiled code that a pack has no use for. */
const NOT_BUNDLED = /^packs\/((cli|diff|fix|formatters|init)\/|check-repository\.)/;

/**
 * Returns the copy of podfit that goes into a generated pack: the compiled engine and hosts, without the command.
 * Pulumi installs a pack's dependencies on each user's machine, and could not fetch podfit, which is in no registry.
 */
export function readBundleFiles(): FileContents {
  const compiled = join(PACKAGE_ROOT, 'dist');
  const names = readdirSync(compiled, { recursive: true, encoding: 'utf8' })
    .map((name) => name.split(sep).join('/'))
    .filter((name) => /\.(js|json|d\.ts)$/.test(name) && !NOT_BUNDLED.test(name));
  const libraries = Object.keys(listBundleDependencies());
  const copies = names.map((name): [string, string] => [
    `${BUNDLE_FOLDER}/${name}`,
    withDependencyPaths(name, readFileSync(join(compiled, name), 'utf8'), libraries),
  ]);
  return { ...Object.fromEntries(copies), [`${BUNDLE_FOLDER}/VERSION`]: `${readOwnPackage().version}\n` };
}

/** Makes a compiled file that loads one of the libraries look for it where `listDependencyPaths` says. */
function withDependencyPaths(name: string, code: string, libraries: readonly string[]): string {
  const required = [...code.matchAll(/\brequire\(["']([\w-]+)/g)].map(([, library = '']) => library);
  if (!name.endsWith('.js') || !required.some((library) => libraries.includes(library))) return code;
  const helper = `./${posix.relative(posix.dirname(name), 'packs/util/dependency-paths.js')}`;
  return code.replace(
    /^(["'])use strict\1;/,
    `$& module.paths?.unshift(...require("${helper}").listDependencyPaths());`,
  );
}

/** Only a search of files loads these, and a pack makes none. */
const UNUSED_DEPENDENCIES = ['ignore'];

/** Returns the packages that a pack's copy of podfit loads, with their version ranges. */
export function listBundleDependencies(): Record<string, string> {
  const all = Object.entries(readOwnPackage().dependencies);
  return Object.fromEntries(all.filter(([name]) => !UNUSED_DEPENDENCIES.includes(name)));
}

function packageJson(name: string): string {
  const { peerDependencies } = readOwnPackage();
  const manifest = {
    name: name.toLowerCase(),
    version: '1.0.0',
    main: 'index.js',
    scripts: { test: 'node --test pack.test.js' },
    dependencies: {
      '@pulumi/policy': peerDependencies['@pulumi/policy'],
      '@pulumi/pulumi': '^3.157.0',
      ...listBundleDependencies(),
    },
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

const policyYaml = ({
  title,
}: PlatformProfile): string => `description: Sizes pods for ${title}, by the organisation's settings.
runtime:
  name: nodejs
  options:
    typescript: false
`;

const SETTINGS_JS = `const { join } = require('node:path');
const { loadSettings } = require('./${BUNDLE_FOLDER}/packs');

/** @type {import('./${BUNDLE_FOLDER}/packs').Rule[]} The organisation's own rules. */
const customRules = [];

module.exports = loadSettings(join(__dirname, '${SETTINGS_FILE}'), { customRules });
`;

function formatLabels({ selectingLabels }: PlatformProfile): string {
  const pairs = Object.entries(selectingLabels).map(([key, value]) => `'${key}': '${value}'`);
  return pairs.length === 0 ? '{}' : `{ ${pairs.join(', ')} }`;
}

const packTest = (profile: PlatformProfile): string => `const assert = require('node:assert/strict');
const { test } = require('node:test');
const { evaluate } = require('./${BUNDLE_FOLDER}/packs');
const settings = require('./settings');

function errorsFor(cpu, memory) {
  const containers = [{ name: 'app', resources: { requests: { cpu, memory } } }];
  const metadata = { name: 'web', labels: ${formatLabels(profile)} };
  const { workloads } = evaluate({ apiVersion: 'v1', kind: 'Pod', metadata, spec: { containers } }, settings);
  return workloads[0].findings.filter(({ level }) => level === 'error').map(({ rule }) => rule);
}

test('a small pod passes', () => {
  assert.deepEqual(errorsFor('1', '2Gi'), []);
});

test('a pod beyond every flavor is refused', () => {
  assert.notDeepEqual(errorsFor('500', '96Gi'), []);
});
`;

function indexJs(name: string): string {
  return `const { startPack } = require('./${BUNDLE_FOLDER}/packs/pulumi/start-pack');

startPack('${name}', () => require('./settings'));
`;
}

function readme(name: string, { title }: PlatformProfile): string {
  return `# ${name}

One policy for pods on ${title}. Its settings are in \`${SETTINGS_FILE}\`, and rules of your own go in \`settings.js\`.
The pack reads no settings from the projects that it checks.

| To | Run |
|---|---|
| Test it | \`npm install && npm test\` |
| Try it on a stack | \`pulumi preview --policy-pack PATH/TO/THIS/FOLDER\` |
| Publish it | Raise \`version\` in package.json, then \`pulumi policy publish ORG\` and \`pulumi policy enable ORG/${name} latest\` |
| Use it in cdk8s | \`PodfitAspect.attach(app, require('PATH/TO/THIS/FOLDER/settings'))\` |
| Use it on manifests | \`podfit check --config PATH/TO/THIS/FOLDER/settings.js manifests/\` |
| Upgrade podfit | Delete \`${BUNDLE_FOLDER}/\`, then \`podfit init --pack . --bundle\` |

\`${BUNDLE_FOLDER}/\` is a copy of podfit, so that the pack installs anywhere. Do not edit it.
Every file here that \`.gitignore\` does not name is published, so commit that copy, and keep no secrets here.
Keep the files that \`clusterObjects\` and \`baseline\` name in this folder, since nothing outside it is published.
Add no \`prepare\` script: its output would break \`pulumi policy publish\`.
`;
}

/** Returns the files of a new CrossGuard pack that the organisation may edit, which is all but the copy of podfit. */
export function createPackFiles(name: string, profile: PlatformProfile): FileContents {
  return {
    'PulumiPolicy.yaml': policyYaml(profile),
    'package.json': packageJson(name),
    'index.js': indexJs(name),
    'settings.js': SETTINGS_JS,
    [SETTINGS_FILE]: settingsTemplate(`./${BUNDLE_FOLDER}/${SCHEMA_PATH}`, profile),
    'pack.test.js': packTest(profile),
    'README.md': readme(name, profile),
    '.gitignore': 'node_modules/\n*.tgz\n',
  };
}
