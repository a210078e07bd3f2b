# Try: podfit resize pod.yaml --to larger.yaml --node node.yaml --pods neighbours.yaml
apiVersion: v1
kind: Pod
metadata: { name: cache, namespace: shop }
spec:
  containers:
    - name: app
      image: example/cache:7
      resizePolicy:
        - { resourceName: cpu, restartPolicy: NotRequired }
        - { resourceName: memory, restartPolicy: RestartContainer }
      resources:
        requests: { cpu: 500m, memory: 512Mi }
        limits: { cpu: 500m, memory: 512Mi }
