import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { importOrder } from './scripts/import-order.mjs';

const ROOT = dirname(fileURLToPath(import.meta.url));

// Each list has the lowest layer first. docs/internals/architecture.md says what the layers hold.
const STAGES = ['util', 'kubernetes', 'workloads', 'admission', 'platforms', 'sizing', 'rules', 'report', 'settings'];
const FEATURES = ['resize', 'status', 'diff', 'compare', 'fix'];
const LIBRARIES = [
  'util',
  'manifests',
  'settings',
  'git',
  'kustomize',
  'render',
  'scan',
  'diff',
  'fix',
  'formatters',
  'init',
];
const HOSTS = ['cli', 'pulumi', 'cdk8s', 'helm', 'check-repository.ts', 'index.ts'];
const LAYERS = [
  ...[...STAGES, ...FEATURES, 'index.ts'].map((name) => `policies/${name}`),
  ...[...LIBRARIES, ...HOSTS].map((name) => `packs/${name}`),
];

const PLATFORMS = readdirSync(join(ROOT, 'policies/platforms'))
  .map((name) => `policies/platforms/${name}`)
  .filter((folder) => existsSync(join(ROOT, folder, 'profile.ts')));
const PLATFORM_INDEX = 'policies/platforms/index.ts';
// From outside, only the listed files may import each of these folders.
const PRIVATE_FOLDERS = {
  'packs/cli': [],
  'packs/pulumi': [],
  // cdk8s looks for a validation plugin in the package's main entry.
  'packs/cdk8s': ['packs/index.ts'],
  ...Object.fromEntries(PLATFORMS.map((folder) => [folder, [PLATFORM_INDEX]])),
  // The released records that a custom rule is given hold CCI's annotations and settings.
  'policies/platforms/cci': [PLATFORM_INDEX, 'policies/settings/released.ts', 'policies/settings/custom-rules.ts'],
};

export default defineConfig(
  { ignores: ['**/dist/', 'examples/org-pack/podfit/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['policies/**/*.ts', 'packs/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { podfit: { rules: { 'import-order': importOrder(ROOT, LAYERS, PRIVATE_FOLDERS) } } },
    rules: {
      'podfit/import-order': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: ['**/*.js', '**/*.mjs'],
    languageOptions: {
      globals: { require: 'readonly', module: 'readonly', process: 'readonly', __dirname: 'readonly' },
    },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    // These files load a library only when a run needs it, because start-up is most of the time that a small file takes.
    files: [
      'packs/util/runtime.ts',
      'packs/pulumi/transform.ts',
      'packs/settings/settings-text.ts',
      'packs/settings/setting-lines.ts',
      'packs/manifests/files/exclusions.ts',
      'packs/manifests/yaml/scalars.ts',
    ],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['policies/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              group: ['node:*', '@pulumi/*', 'cdk8s*', 'constructs', '**/packs/**'],
              message: 'The engine is pure: no I/O and no host.',
            },
          ],
        },
      ],
    },
  },
);
