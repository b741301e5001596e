apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  replicas: 4
  selector:
    matchLabels: {app.kubernetes.io/name: dustcart, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: dustcart, app.kubernetes.io/component: worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Longer than the worker's --drain-time.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: dustcart
          args: [worker, --coordinator, "http://coordinator:7420", --token-file, /secret/token, --health, "0.0.0.0:7421"]
          ports:
            - {name: health, containerPort: 7421}
          readinessProbe:
            grpc: {port: 7421, service: ready}
            timeoutSeconds: 5
          livenessProbe:
            grpc: {port: 7421}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: "2", memory: 1Gi}
            # The worker runs one unit for each CPU of this limit.
            limits: {cpu: "2", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: token, mountPath: /secret, readOnly: true}
      volumes:
        - name: token
          secret: {secretName: dustcart-worker-token}
