# A job for .gitlab-ci.yml, for a repository that has podfit as a devDependency.
podfit:
  image: node:22
  script:
    - npm ci
    - npx --no-install podfit check manifests --format junit > podfit.xml || true
    - npx --no-install podfit check manifests
  artifacts:
    when: always
    reports:
      junit: podfit.xml
