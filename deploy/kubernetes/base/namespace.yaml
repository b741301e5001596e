apiVersion: v1
kind: Namespace
metadata:
  name: dustcart
  labels:
    pod-security.kubernetes.io/enforce: restricted
