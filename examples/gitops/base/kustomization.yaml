resources:
  - web.yaml
  - checkout.yaml
