# .pre-commit-config.yaml, for a repository that has podfit as a devDependency.
# It checks the whole folder, because budgets, autoscalers and workloadRefs span files.
repos:
  - repo: local
    hooks:
      - id: podfit
        name: podfit
        language: system
        entry: npx --no-install podfit check manifests
        files: ^(manifests/|podfit\.yaml$)
        pass_filenames: false
