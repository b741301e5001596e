apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: worker}
  minReplicas: 1
  maxReplicas: 32
  metrics:
    # A slot uses a whole CPU or none, so workers are added until three slots in ten are idle.
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
