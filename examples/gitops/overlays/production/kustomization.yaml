namespace: shop
resources:
  - ../../base
replicas:
  - { name: web, count: 3 }
  - { name: checkout, count: 2 }
patches:
  - path: checkout.yaml
