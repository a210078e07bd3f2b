import { execFileSync } from 'node:child_process';
import { ROOT } from '../../scripts/engine';
import { scratch } from '../support/tools';

// ESLint and its configuration are ES modules, so they run in a process of their own.
const node = (script, input) =>
  JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', script, JSON.stringify(input)], {
      cwd: ROOT,
      encoding: 'utf8',
    }),
  );

/** Lints each text as if the file held it, with the project's own configuration. */
const IN_PROJECT = `
import { ESLint } from 'eslint';
const eslint = new ESLint({
  ruleFilter: ({ ruleId }) => ruleId === 'podfit/import-order',
  overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
});
const results = [];
for (const [filePath, text] of JSON.parse(process.argv[1])) results.push(...(await eslint.lintText(text, { filePath })));
console.log(JSON.stringify(results.map(({ messages }) => messages.map(({ message }) => message).join())));
`;

const IN_FOLDER = `
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { importOrder } from './scripts/import-order.mjs';
const cwd = JSON.parse(process.argv[1]);
const plugins = { own: { rules: { order: importOrder(cwd, ['src'], {}) } } };
const config = { files: ['**/*.ts'], languageOptions: { parser: tseslint.parser }, plugins, rules: { 'own/order': 2 } };
const results = await new ESLint({ cwd, overrideConfigFile: true, overrideConfig: config }).lintFiles(['src']);
console.log(JSON.stringify(results.flatMap(({ messages }) => messages.map(({ message }) => message)).sort()));
`;

const UPWARD = 'policies/util may not import the higher layer policies/rules.';
const NO_CCI = 'policies/platforms/cci may not be imported by this file.';
const CASES = [
  ['policies/util/new.ts', "import { RULES } from '../rules';", UPWARD],
  ['policies/util/new.ts', "import type { Rule } from '../rules/rule';", UPWARD],
  ['policies/util/new.ts', "export * from '../rules/rule.js';", UPWARD],
  ['policies/util/new.ts', "export { RULES } from '../rules';", UPWARD],
  ['policies/util/new.ts', "void import('../rules/index.js');", UPWARD],
  ['policies/util/new.ts', "require('../rules');", UPWARD],
  ['policies/util/new.ts', "type Rule = import('../rules/rule').Rule;", UPWARD],
  [
    'policies/admission/new.ts',
    "import '../platforms';",
    'policies/admission may not import the higher layer policies/platforms.',
  ],
  [
    'policies/fix/new.ts',
    "import '../../packs/util/runtime';",
    'policies/fix may not import the higher layer packs/util.',
  ],
  ['policies/rules/new.ts', "import '../platforms/cci/keys';", NO_CCI],
  ['policies/platforms/acs/new.ts', "import '../cci/keys';", NO_CCI],
  ['policies/rules/new.ts', "import '../platforms/eci';", 'policies/platforms/eci may not be imported by this file.'],
  ['packs/cdk8s/new.ts', "import '../pulumi';", 'packs/pulumi may not be imported by this file.'],
  ['packs/pulumi/new.ts', "import '../cli/command';", 'packs/cli may not be imported by this file.'],
  ['packs/scan/new.ts', "import '../cli/command';", 'packs/scan may not import the higher layer packs/cli.'],
  ['packs/render/new.ts', "import '../scan/options';", 'packs/render may not import the higher layer packs/scan.'],
  ['packs/loose.ts', "import './util/runtime';", expect.stringContaining('in no layer')],
  ['packs/pulumi/new.ts', "import '../render'; import '../scan/options';", ''],
  ['policies/loose.ts', "import './util/json';", expect.stringContaining('in no layer')],
  ['policies/rules/new.ts', "import '../platforms/common/notes'; import '../util/json';", ''],
  ['packs/cli/new.ts', "import './command'; import '../util/runtime'; import '../../policies';", ''],
];

test("the project's linter refuses an import that goes up or into a private folder, in any spelling", () => {
  const messages = node(IN_PROJECT, CASES);
  expect(CASES.map(([file, text], index) => [file, text, messages[index]])).toEqual(CASES);
});

test('it finds cycles of files, and of folders whose files form none', () => {
  const folder = scratch({
    'src/a.ts': "import type { B } from './b';",
    'src/b.ts': "void import('./a.js');",
    'src/left/one.ts': "import '../right/two';",
    'src/left/two.ts': '',
    'src/right/one.ts': "import '../left/two';",
    'src/right/two.ts': '',
    'src/top.ts': "import './a'; import './left/one';",
  });
  expect(node(IN_FOLDER, folder)).toEqual(
    ['src/a.ts → src/b.ts', 'src/b.ts → src/a.ts', 'src/left → src/right', 'src/right → src/left'].map(
      (chain) => `This import creates a cycle: ${chain}.`,
    ),
  );
});
