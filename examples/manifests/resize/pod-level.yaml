# Try: podfit resize pod-level.yaml --patch '{"spec":{"resources":{"limits":{"cpu":"4"}}}}'
apiVersion: v1
kind: Pod
metadata: { name: render, namespace: shop }
spec:
  resources:
    limits: { cpu: 2, memory: 4Gi }
  containers:
    - { name: app, image: example/render:2 }
    - { name: uploader, image: example/uploader:1 }
