apiVersion: apps/v1
kind: Deployment
metadata:
  name: checkout
spec:
  template:
    spec:
      containers:
        - name: api
          resources:
            requests: { cpu: 32, memory: 95Gi }
