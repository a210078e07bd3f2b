# web states nothing, so each pod gets the LimitRange's whole max. batch asks for more than that max.
apiVersion: apps/v1
kind: Deployment
metadata: { name: web, namespace: shop }
spec:
  replicas: 5
  selector: { matchLabels: { app: web } }
  template:
    metadata: { labels: { app: web } }
    spec:
      containers:
        - { name: app, image: example/web }
---
apiVersion: batch/v1
kind: Job
metadata: { name: batch, namespace: shop }
spec:
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: load
          image: example/load
          resources:
            limits: { cpu: "4", memory: 4Gi }
