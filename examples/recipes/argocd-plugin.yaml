# plugin.yaml of an Argo CD sidecar whose image has bash, kubectl, Node and podfit.
# An Application may well render nothing, hence --allow-empty. So it is pipefail that stops the sync on a failed render.
apiVersion: argoproj.io/v1alpha1
kind: ConfigManagementPlugin
metadata:
  name: podfit
spec:
  generate:
    command: [bash, -o, pipefail, -c]
    args: ['kubectl kustomize . | podfit fix - --allow-empty --namespace "$ARGOCD_APP_NAMESPACE"']
