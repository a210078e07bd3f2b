apiVersion: v1
kind: Node
metadata:
  name: node-1
  labels: { kubernetes.io/os: linux }
status:
  allocatable: { cpu: 4, memory: 16Gi }
  nodeInfo: { containerRuntimeVersion: "containerd://1.7.27" }
