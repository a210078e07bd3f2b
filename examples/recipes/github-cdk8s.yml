# .github/workflows/synth.yml, for a cdk8s app that attaches the aspect or lists the plugin.
name: synth
on: pull_request
permissions:
  contents: read
jobs:
  synth:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: npx --no-install cdk8s synth --no-check-upgrade
