apiVersion: v1
kind: Service
metadata:
  name: coordinator
  labels: {app.kubernetes.io/name: dustcart, app.kubernetes.io/component: coordinator}
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: dustcart, app.kubernetes.io/component: coordinator}
  ports:
    - {name: grpc, port: 7420}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: coordinator
spec:
  # A second replica would be a second cluster, with other jobs.
  replicas: 1
  serviceName: coordinator
  selector:
    matchLabels: {app.kubernetes.io/name: dustcart, app.kubernetes.io/component: coordinator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: dustcart, app.kubernetes.io/component: coordinator}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: dustcart
          args:
            - coordinator
            - --listen=0.0.0.0:7420
            - --state=/state
            - --token-file=/secret/token
            - --worker-token-file=/worker-secret/token
          ports:
            - {name: grpc, containerPort: 7420}
          # The kubelet's gRPC probe speaks plain text: with TLS, use tcpSocket for all three.
          startupProbe:
            grpc: {port: 7420}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            grpc: {port: 7420, service: dustcart.v1.Coordinator}
            timeoutSeconds: 5
          livenessProbe:
            grpc: {port: 7420}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /state}
            - {name: token, mountPath: /secret, readOnly: true}
            - {name: worker-token, mountPath: /worker-secret, readOnly: true}
      volumes:
        - name: token
          secret: {secretName: dustcart-token}
        - name: worker-token
          secret: {secretName: dustcart-worker-token}
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
