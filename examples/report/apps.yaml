# Try, in this folder: podfit check . --format html > report.html
apiVersion: apps/v1
kind: Deployment
metadata: { name: web, namespace: shop }
spec:
  replicas: 6
  selector:
    matchLabels: { app: web }
  template:
    metadata:
      labels: { app: web }
    spec:
      containers:
        - name: web
          image: example/web:1.0
          resources:
            requests: { cpu: 4200m, memory: 12Gi }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: cart, namespace: shop }
spec:
  replicas: 8
  selector:
    matchLabels: { app: cart }
  template:
    metadata:
      labels: { app: cart }
    spec:
      initContainers:
        - name: proxy
          image: example/proxy:1.0
          restartPolicy: Always
          resources:
            requests: { cpu: 1, memory: 1Gi }
      containers:
        - name: cart
          image: example/cart:1.0
          resources:
            requests: { cpu: 1, memory: 3Gi }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: search, namespace: shop }
spec:
  replicas: 3
  selector:
    matchLabels: { app: search }
  template:
    metadata:
      labels: { app: search }
    spec:
      containers:
        - name: engine
          image: example/engine:1.0
          resources:
            limits: { cpu: 2, memory: 5Gi }
        - name: indexer
          image: example/indexer:1.0
          resources:
            limits: { cpu: 1, memory: 1280Mi }
---
apiVersion: v1
kind: LimitRange
metadata: { name: defaults, namespace: data }
spec:
  limits:
    - type: Container
      defaultRequest: { cpu: 1, memory: 4Gi }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: ingest, namespace: data }
spec:
  replicas: 5
  selector:
    matchLabels: { app: ingest }
  template:
    metadata:
      labels: { app: ingest }
    spec:
      containers:
        - name: ingest
          image: example/ingest:1.0
          resources:
            requests: { cpu: 3, memory: 8Gi }
        - name: exporter
          image: example/exporter:1.0
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: ranking, namespace: data }
spec:
  replicas: 2
  selector:
    matchLabels: { app: ranking }
  template:
    metadata:
      labels: { app: ranking }
    spec:
      containers:
        - name: ranking
          image: example/ranking:1.0
          resources:
            requests: { cpu: 4, memory: 16Gi }
            limits: { cpu: 8, memory: 24Gi }
