# .github/workflows/preview.yml, for a Pulumi project that has podfit and @pulumi/policy as devDependencies.
name: preview
on: pull_request
permissions:
  contents: read
jobs:
  preview:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: pulumi/actions@v6
      - run: npm ci
      - run: pulumi preview --stack prod --policy-pack node_modules/podfit/packs/pulumi
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          PODFIT_CONFIG: ${{ github.workspace }}/podfit.yaml
