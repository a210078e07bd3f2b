# Try: podfit check shop.yaml, podfit explain shop.yaml search, podfit fix shop.yaml
apiVersion: apps/v1
kind: Deployment
metadata: { name: web, namespace: shop }
spec:
  replicas: 3
  selector:
    matchLabels: { app: web }
  template:
    metadata:
      labels: { app: web }
    spec:
      containers:
        - name: web
          image: example/web:1.4
          resources:
            requests: { cpu: 6, memory: 14Gi }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: checkout, namespace: shop }
spec:
  replicas: 2
  selector:
    matchLabels: { app: checkout }
  template:
    metadata:
      labels: { app: checkout }
    spec:
      containers:
        - name: api
          image: example/checkout:2.1
          resources:
            requests: { cpu: 32, memory: 95Gi }
        - name: proxy
          image: example/proxy:1.0
          resources:
            requests: { cpu: 1, memory: 1Gi }
---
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
            limits: { cpu: 2, memory: 5Gi }
        - name: indexer
          image: example/indexer:3.0
          resources:
            limits: { cpu: 1, memory: 1280Mi }
