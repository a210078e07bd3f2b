# Cut down from `kubectl get pods -o yaml`. Try: podfit status pods.yaml --scheduler yunikorn
apiVersion: v1
kind: List
items:
  - apiVersion: v1
    kind: Pod
    metadata:
      name: web
      namespace: shop
      generation: 2
      labels: { yunikorn.apache.org/queue: root.shop }
    spec:
      nodeName: node-1
      schedulerName: yunikorn
      containers:
        - name: app
          resources:
            requests: { cpu: "1", memory: 2Gi }
    status:
      phase: Running
      observedGeneration: 2
      containerStatuses:
        - name: app
          state: { running: {} }
          allocatedResources: { cpu: "1", memory: 2Gi }
          resources:
            requests: { cpu: "1", memory: 2Gi }
  - apiVersion: v1
    kind: Pod
    metadata:
      name: search
      namespace: shop
      generation: 2
      labels: { yunikorn.apache.org/queue: root.shop }
    spec:
      nodeName: node-1
      schedulerName: yunikorn
      containers:
        - name: app
          resources:
            requests: { cpu: "2", memory: 2Gi }
    status:
      phase: Running
      observedGeneration: 2
      conditions:
        - { type: PodResizePending, status: "True", reason: Deferred, message: Not enough free CPU }
      containerStatuses:
        - name: app
          state: { running: {} }
          allocatedResources: { cpu: "1", memory: 2Gi }
          resources:
            requests: { cpu: "1", memory: 2Gi }
  - apiVersion: v1
    kind: Pod
    metadata:
      name: report
      namespace: shop
      generation: 2
      labels: { yunikorn.apache.org/queue: root.batch }
    spec:
      nodeName: node-1
      schedulerName: yunikorn
      containers:
        - name: app
          resources:
            requests: { cpu: "6", memory: 2Gi }
    status:
      phase: Running
      observedGeneration: 2
      conditions:
        - { type: PodResizePending, status: "True", reason: Infeasible, message: More CPU than the node has }
      containerStatuses:
        - name: app
          state: { running: {} }
          allocatedResources: { cpu: "4", memory: 2Gi }
          resources:
            requests: { cpu: "2", memory: 2Gi }
