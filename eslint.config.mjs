import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { importOrder } from './scripts/import-order.mjs';

const ROOT = dirname(fileURLToPath(import.meta.url));

// Lowest first. docs/architecture.md says what each holds.
const STAGES = ['util', 'kubernetes', 'workloads', 'admission', 'platforms', 'sizing', 'rules', 'report', 'settings'];
const QUESTIONS = ['resize', 'status', 'diff', 'compare', 'fix'];
const LAYERS = [...[...STAGES, ...QUESTIONS, 'index.ts'].map((name) => `policies/${name}`), 'packs'];

const PLATFORMS = readdirSync(join(ROOT, 'policies/platforms'))
  .map((name) => `policies/platforms/${name}`)
  .filter((folder) => existsSync(join(ROOT, folder, 'profile.ts')));
const LIST = 'policies/platforms/index.ts';
const CLOSED = {
  'packs/cli': [],
  'packs/pulumi': [],
  // cdk8s looks for a validation plugin in the package's main entry.
  'packs/cdk8s': ['packs/index.ts'],
  ...Object.fromEntries(PLATFORMS.map((folder) => [folder, [LIST]])),
  // What a custom rule is shown was released with CCI's markers and settings in it.
  'policies/platforms/cci': [LIST, 'policies/settings/released.ts', 'policies/settings/custom-rules.ts'],
};

export default defineConfig(
  { ignores: ['**/dist/', 'examples/org-pack/podfit/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['policies/**/*.ts', 'packs/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { podfit: { rules: { 'import-order': importOrder(ROOT, LAYERS, CLOSED) } } },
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
    // These load a library only when a run needs it, since start-up is most of the time that a small file takes.
    files: [
      'packs/util/runtime.ts',
      'packs/settings/settings-*.ts',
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
