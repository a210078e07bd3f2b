# yaml-language-server: $schema=./podfit/policies/settings/podfit.schema.json
apply: pin
rules:
  limit-only-inflation: error
maxFlavor:
  cpu: 16
  memoryGiB: 64
  namespaces:
    batch: { cpu: 32, memoryGiB: 256 }
budget:
  cpu: 400
  namespaces:
    shop: { cpu: 64 }
exemptions:
  - { rule: flavor-cap, workload: "ml/train-*", reason: Training needs the memory of one large pod }
