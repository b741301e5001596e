# The coordinator dials nobody. It hears workers, and namespaces labelled dustcart-client=true,
# such as the one that Prometheus runs in.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: coordinator
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: dustcart, app.kubernetes.io/component: coordinator}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: dustcart}
        - namespaceSelector:
            matchLabels: {dustcart-client: "true"}
      ports:
        - {port: 7420, protocol: TCP}
---
# Workers hear no pod, and dial only the coordinator and DNS.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: worker
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: dustcart, app.kubernetes.io/component: worker}
  policyTypes: [Ingress, Egress]
  egress:
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: dustcart, app.kubernetes.io/component: coordinator}
      ports:
        - {port: 7420, protocol: TCP}
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
