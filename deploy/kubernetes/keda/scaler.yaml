apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: coordinator
spec:
  # Makes the label job="dustcart", which the alert rules look for.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels: {app.kubernetes.io/name: dustcart, app.kubernetes.io/component: coordinator}
  endpoints:
    - port: grpc
      interval: 15s
      authorization:
        credentials: {name: dustcart-token, key: token}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef: {name: worker}
  # A time limit runs while a job waits for workers, so one stays. With --effort jobs only, 0 is safe.
  minReplicaCount: 1
  maxReplicaCount: 32
  triggers:
    - type: prometheus
      metadata:
        # Set this to your Prometheus.
        serverAddress: http://prometheus-operated.monitoring:9090
        # The queue is empty whenever there are enough workers; this counts their units too.
        query: max(max_over_time(dustcart_wanted_slots{namespace="dustcart"}[2m]))
        # Slots of one worker: its CPU limit.
        threshold: "2"
        # A coordinator that is down is no reason to scale in.
        ignoreNullValues: "false"
