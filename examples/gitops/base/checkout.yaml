apiVersion: apps/v1
kind: Deployment
metadata:
  name: checkout
spec:
  selector:
    matchLabels: { app: checkout }
  template:
    metadata:
      labels: { app: checkout }
    spec:
      containers:
        - name: api
          image: example/checkout
          resources:
            requests: { cpu: 1, memory: 3Gi }
        - name: proxy
          image: example/proxy
          resources:
            requests: { cpu: 1, memory: 1Gi }
