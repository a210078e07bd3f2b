language: typescript
app: node --import tsx main.ts
# The plugin is for an app that does not attach the aspect. Here it checks the aspect's output once more.
validations:
  - package: ./../.. # in your own project: ./node_modules/podfit
    version: 0.2.0
    class: PodfitValidation
    properties:
      kubernetesVersion: "1.36"
