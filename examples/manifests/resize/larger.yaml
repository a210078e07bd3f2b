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
        requests: { cpu: 800m, memory: 2Gi }
        limits: { cpu: 800m, memory: 2Gi }
