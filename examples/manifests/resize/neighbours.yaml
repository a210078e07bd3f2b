apiVersion: v1
kind: Pod
metadata: { name: report, namespace: batch }
spec:
  nodeName: node-1
  containers:
    - name: app
      image: example/report:5
      resources:
        requests: { cpu: 3400m, memory: 8Gi }
