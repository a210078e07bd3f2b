# .github/workflows/podfit.yml, for a repository that has podfit as a devDependency.
# All findings go to code scanning. A pull request fails only for a new error, or if something that it touches is broken.
# --render takes the kustomize and helm of the runner's image. List the addresses to download from in podfit-remotes.txt.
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
      # The whole history has the default branch, and the tags and commits that Applications are pinned to.
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      # A key cannot be written twice, so each run restores the latest cache and saves it under a new one.
      - uses: actions/cache@v4
        with:
          path: ~/.cache/podfit/downloads
          key: podfit-${{ github.run_id }}
          restore-keys: podfit-
      - run: npm ci
      # The allowed addresses come from the default branch, so that a pull request cannot add its own.
      - run: git show "origin/$MAIN:podfit-remotes.txt" > "$RUNNER_TEMP/remotes.txt" || echo 'No address is allowed.'
        env:
          MAIN: ${{ github.event.repository.default_branch }}
      # Exit 1 means findings, and exit 2 a broken target. In a pull request, the diff below decides about both.
      - run: >-
          npx --no-install podfit check . --render --allow-remote-file "$RUNNER_TEMP/remotes.txt" --format sarif
          > podfit.sarif || test $? -eq 1 || test "$GITHUB_EVENT_NAME" = pull_request
      - uses: github/codeql-action/upload-sarif@v4
        with: { sarif_file: podfit.sarif }
      # The checkout is the pull request merged into its base branch, which is that commit's first parent.
      # It runs even if the upload failed.
      - if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        run: >-
          npx --no-install podfit diff --base "$BASE" --render --allow-remote-file "$RUNNER_TEMP/remotes.txt"
          --format markdown > podfit.md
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
