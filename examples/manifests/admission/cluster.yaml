# What a platform team keeps for the namespace shop.
apiVersion: v1
kind: LimitRange
metadata: { name: limits, namespace: shop }
spec:
  limits:
    - type: Container
      max: { cpu: "2", memory: 4Gi }
---
apiVersion: v1
kind: ResourceQuota
metadata: { name: team, namespace: shop }
spec:
  hard: { requests.cpu: "8", requests.memory: 32Gi }
