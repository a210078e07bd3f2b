apiVersion: apps/v1
kind: Deployment
metadata: { name: search, namespace: shop }
spec:
  replicas: 2
  selector:
    matchLabels: { app: search }
  template:
    metadata:
      labels: { app: search }
    spec:
      containers:
        - name: engine
          image: example/search:3.0
          resources:
            requests: { cpu: 1, memory: 3Gi }
            limits: { cpu: 2, memory: 5Gi }
        - name: indexer
          image: example/indexer:3.0
          resources:
            limits: { cpu: 1, memory: 1280Mi }
