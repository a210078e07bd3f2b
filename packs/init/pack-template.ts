import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Profile } from '../../policies/platforms/platform';
import { SETTINGS_FILE } from '../settings/settings-file';
import { ownPackage, PACKAGE_ROOT } from '../util/installation';
import { SCHEMA_PATH, settingsTemplate } from './settings-template';

/** Contents by relative path. */
export type Files = Record<string, string>;

export const BUNDLE = 'podfit';

/**
 * podfit's compiled engine and hosts, without the command. Pulumi installs a pack's dependencies on each
 * consumer's machine, where podfit, being in no registry, could not be fetched.
 */
export function bundleFiles(): Files {
  const compiled = join(PACKAGE_ROOT, 'dist');
  const names = readdirSync(compiled, { recursive: true, encoding: 'utf8' })
    .map((name) => name.split(sep).join('/'))
    .filter((name) => /\.(js|json|d\.ts)$/.test(name) && !name.startsWith('packs/cli/'));
  const copies = names.map((name): [string, string] => [
    `${BUNDLE}/${name}`,
    readFileSync(join(compiled, name), 'utf8'),
  ]);
  return { ...Object.fromEntries(copies), [`${BUNDLE}/VERSION`]: `${ownPackage().version}\n` };
}

/** Dependencies that the bundle has no use for. */
const COMMAND_ONLY = ['ignore'];

function packageJson(name: string): string {
  const { dependencies, peerDependencies } = ownPackage();
  const manifest = {
    name: name.toLowerCase(),
    version: '1.0.0',
    main: 'index.js',
    scripts: { test: 'node --test pack.test.js' },
    dependencies: {
      '@pulumi/policy': peerDependencies['@pulumi/policy'],
      '@pulumi/pulumi': '^3.157.0',
      ...Object.fromEntries(Object.entries(dependencies).filter(([name]) => !COMMAND_ONLY.includes(name))),
    },
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

const policyYaml = ({
  title,
}: Profile): string => `description: Sizes pods for ${title}, by the organisation's settings.
runtime:
  name: nodejs
  options:
    typescript: false
`;

const SETTINGS = `const { join } = require('node:path');
const { loadSettings } = require('./${BUNDLE}/packs');

/** @type {import('./${BUNDLE}/packs').Rule[]} The organisation's own rules. */
const customRules = [];

module.exports = loadSettings(join(__dirname, '${SETTINGS_FILE}'), { customRules });
`;

function labelsOf({ selects }: Profile): string {
  const pairs = Object.entries(selects).map(([key, value]) => `'${key}': '${value}'`);
  return pairs.length === 0 ? '{}' : `{ ${pairs.join(', ')} }`;
}

const packTest = (profile: Profile): string => `const assert = require('node:assert/strict');
const { test } = require('node:test');
const { evaluate } = require('./${BUNDLE}/packs');
const settings = require('./settings');

function errorsFor(cpu, memory) {
  const containers = [{ name: 'app', resources: { requests: { cpu, memory } } }];
  const metadata = { name: 'web', labels: ${labelsOf(profile)} };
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

function index(name: string): string {
  return `const { startPack } = require('./${BUNDLE}/packs/pulumi/start-pack');

startPack('${name}', () => require('./settings'));
`;
}

function readme(name: string, { title }: Profile): string {
  return `# ${name}

One policy for pods on ${title}. Its settings are in \`${SETTINGS_FILE}\`, and rules of your own go in \`settings.js\`.

| To | Run |
|---|---|
| Test it | \`npm install && npm test\` |
| Try it on a stack | \`pulumi preview --policy-pack PATH/TO/THIS/FOLDER\` |
| Publish it | Raise \`version\` in package.json, then \`pulumi policy publish ORG\` and \`pulumi policy enable ORG/${name} latest\` |
| Use it in cdk8s | \`PodfitAspect.attach(app, require('PATH/TO/THIS/FOLDER/settings'))\` |
| Use it on manifests | \`podfit check --config PATH/TO/THIS/FOLDER/${SETTINGS_FILE} manifests/\` |
| Upgrade podfit | Delete \`${BUNDLE}/\`, then \`podfit init --pack . --bundle\` |

\`${BUNDLE}/\` is a copy of podfit, so that the pack installs anywhere. Do not edit it.
Every file here that \`.gitignore\` does not name is published, so commit that copy, and keep no secrets here.
Keep the files that \`clusterObjects\` names in this folder, since nothing outside it is published.
Add no \`prepare\` script: its output would break \`pulumi policy publish\`.
`;
}

/** The files that are the organisation's to edit. */
export function packFiles(name: string, profile: Profile): Files {
  return {
    'PulumiPolicy.yaml': policyYaml(profile),
    'package.json': packageJson(name),
    'index.js': index(name),
    'settings.js': SETTINGS,
    [SETTINGS_FILE]: settingsTemplate(`./${BUNDLE}/${SCHEMA_PATH}`, profile),
    'pack.test.js': packTest(profile),
    'README.md': readme(name, profile),
    '.gitignore': 'node_modules/\n*.tgz\n',
  };
}
