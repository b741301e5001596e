apiVersion: batch/v1
kind: Job
metadata:
  name: solve
spec:
  # Another attempt would submit the scenario again. The client outlasts a coordinator's restart by itself.
  backoffLimit: 0
  template:
    metadata:
      # The coordinator's network policy admits the first label.
      labels: {app.kubernetes.io/name: dustcart, app.kubernetes.io/component: client}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        seccompProfile: {type: RuntimeDefault}
      initContainers:
        - name: solve
          image: dustcart
          args: [solve, /scenario/scenario.toml, --time=5min, --out=/out, --connect-wait=5min]
          env:
            - {name: DUSTCART_COORDINATOR, value: "http://coordinator:7420"}
            - {name: DUSTCART_TOKEN_FILE, value: /secret/token}
          resources:
            requests: {cpu: 100m, memory: 1Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: scenario, mountPath: /scenario, readOnly: true}
            - {name: token, mountPath: /secret, readOnly: true}
            - {name: out, mountPath: /out}
      containers:
        # Its log is the plan and nothing else. To keep every file, mount a volume of your own as `out`.
        - name: plan
          image: dustcart
          command: [cat, /out/plan.json]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: out, mountPath: /out, readOnly: true}
      volumes:
        - name: scenario
          configMap: {name: scenario}
        - name: token
          secret: {secretName: dustcart-token}
        - name: out
          emptyDir: {}
