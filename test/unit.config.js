// `npm run test:unit`: the tests that need no build, no Go tool and no network.
module.exports = {
  ...require('../package.json').jest,
  rootDir: '..',
  testPathIgnorePatterns: ['/test/(examples|package|scripts|packs/pulumi)/', '/(init|synth-command).test.ts$'],
  // Other files hold such tests among the rest. support/tools.ts skips those.
  globals: { UNIT_TESTS_ONLY: true },
};
