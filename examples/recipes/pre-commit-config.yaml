# .pre-commit-config.yaml, for a repository that has podfit as a devDependency.
# It checks the whole repository, since a change to one base or values file reaches many targets.
# It takes your own kustomize (or kubectl) and helm.
repos:
  - repo: local
    hooks:
      - id: podfit
        name: podfit
        language: system
        entry: npx --no-install podfit check . --render
        files: (\.(ya?ml|json|tpl|tgz|env)|Kustomization)$
        pass_filenames: false
