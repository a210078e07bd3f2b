import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { importOrder } from './scripts/import-order.mjs';

// Lowest first. docs/architecture.md says what each holds.
const STAGES = ['basics', 'kubernetes', 'workloads', 'admission', 'platforms', 'sizing', 'rules', 'report', 'settings'];
const QUESTIONS = ['resize', 'status', 'diff', 'compare', 'mend'];
const LAYERS = [...[...STAGES, ...QUESTIONS, 'index.ts'].map((name) => `policies/${name}`), 'packs'];

const forbidImports = (files, group, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
});
const packs = ['cli', 'cdk8s', 'pulumi'];

export default defineConfig(
  { ignores: ['**/dist/', 'examples/org-pack/podfit/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['policies/**/*.ts', 'packs/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { podfit: { rules: { 'import-order': importOrder(LAYERS) } } },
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
      'packs/runtime.ts',
      'packs/settings-*.ts',
      'packs/cli/input/exclusions.ts',
      'packs/manifests/yaml/scalars.ts',
    ],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  forbidImports(
    ['policies/**'],
    ['node:*', '@pulumi/*', 'cdk8s*', 'constructs', '**/packs/**'],
    'The engine is pure: no I/O and no host.',
  ),
  packs.map((pack) =>
    forbidImports(
      [`packs/${pack}/**`],
      packs.filter((other) => other !== pack).map((other) => `../**/${other}/**`),
      'No pack imports another.',
    ),
  ),
);
