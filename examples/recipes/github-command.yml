# .github/workflows/podfit.yml, for a repository that has podfit as a devDependency.
# All findings go to code scanning. Only a new error fails the job.
name: podfit
on: pull_request
permissions:
  contents: read
  security-events: write
  pull-requests: write
jobs:
  podfit:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: npx --no-install podfit check manifests --format sarif > podfit.sarif || test $? -eq 1
      - uses: github/codeql-action/upload-sarif@v4
        with: { sarif_file: podfit.sarif }
      - run: npx --no-install podfit diff --base "$BASE" manifests --format markdown > podfit.md
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
      # A pull request from a fork has no token that may comment.
      - if: ${{ !cancelled() && hashFiles('podfit.md') != '' && !github.event.pull_request.head.repo.fork }}
        run: gh pr comment "$NUMBER" --body-file podfit.md --edit-last --create-if-none
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.number }}
