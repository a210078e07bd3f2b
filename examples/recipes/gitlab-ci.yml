# A job for .gitlab-ci.yml, for a repository that has podfit as a devDependency.
# List the addresses to download from in podfit-remotes.txt.
podfit:
  image: node:22-alpine
  variables:
    # GitLab caches only folders inside the project. podfit ignores this one if a commit has put files there.
    PODFIT_CACHE_DIR: .podfit-cache
  cache:
    key: podfit
    paths: [.podfit-cache]
    when: always
  before_script:
    - apk add --no-cache git helm kustomize
  script:
    - npm ci
    # The allowed addresses come from the default branch, so that a merge request cannot add its own.
    - git fetch --quiet origin "$CI_DEFAULT_BRANCH"
    - git show FETCH_HEAD:podfit-remotes.txt > .git/remotes.txt || echo 'No address is allowed.'
    - npx --no-install podfit check . --render --allow-remote-file .git/remotes.txt --format junit > podfit.xml || true
    - npx --no-install podfit check . --render --allow-remote-file .git/remotes.txt
  artifacts:
    when: always
    reports:
      junit: podfit.xml
