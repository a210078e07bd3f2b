# A job for .gitlab-ci.yml, for a repository that has podfit as a devDependency.
podfit:
  image: node:22-alpine
  before_script:
    - apk add --no-cache git helm kustomize
  script:
    - npm ci
    - npx --no-install podfit check . --render --format junit > podfit.xml || true
    - npx --no-install podfit check . --render
  artifacts:
    when: always
    reports:
      junit: podfit.xml
