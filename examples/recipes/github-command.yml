# .github/workflows/podfit.yml, for a repository that has podfit as a devDependency.
# All findings go to code scanning. Only a pull request's new error, or a target that does not render, fails the job.
# --render takes the kustomize and helm of the runner's image.
name: podfit
on:
  pull_request:
  # Name your default branch. Code scanning compares a pull request's alerts with those of this run.
  push:
    branches: [main]
permissions:
  actions: read # upload-sarif needs it in a private repository
  contents: read
  security-events: write
  pull-requests: write
jobs:
  podfit:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 2 }
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: npx --no-install podfit check . --render --format sarif > podfit.sarif || test $? -eq 1
      - uses: github/codeql-action/upload-sarif@v4
        with: { sarif_file: podfit.sarif }
      # The checkout is the pull request merged into its base branch, which is that commit's first parent.
      # It runs after a failed render too, so that the comment says which target failed.
      - if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        run: npx --no-install podfit diff --base "$BASE" --render --format markdown > podfit.md
        env:
          BASE: HEAD^1
      # A pull request from a fork has no token that may comment. Other jobs comment under the same name,
      # so this one finds its own by the marker. Give each copy of this job another marker.
      - if: ${{ !cancelled() && hashFiles('podfit.md') != '' && !github.event.pull_request.head.repo.fork }}
        run: |
          test -s podfit.md || echo 'podfit could not compare this change. See the log of its job.' > podfit.md
          { echo "$MARKER"; cat podfit.md; } > podfit-comment.md
          ids=$(gh api --paginate "repos/$GH_REPO/issues/$NUMBER/comments" \
            --jq '.[] | select(.user.login == "github-actions[bot]" and (.body | startswith(env.MARKER))) | .id')
          if [ -n "$ids" ]; then
            gh api --silent --method PATCH "repos/$GH_REPO/issues/comments/${ids%%[!0-9]*}" -F body=@podfit-comment.md
          else
            gh api --silent --method POST "repos/$GH_REPO/issues/$NUMBER/comments" -F body=@podfit-comment.md
          fi
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          NUMBER: ${{ github.event.number }}
          MARKER: <!-- podfit diff -->
