# plugin.yaml of an Argo CD sidecar whose image has bash, kubectl, Node and podfit.
# With pipefail, a failed render stops the sync instead of passing on an empty stream.
apiVersion: argoproj.io/v1alpha1
kind: ConfigManagementPlugin
metadata:
  name: podfit
spec:
  generate:
    command: [bash, -o, pipefail, -c]
    args: ["kubectl kustomize . | podfit fix -"]
