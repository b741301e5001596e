# For the Prometheus operator, this is the `spec` of a PrometheusRule.
groups:
  - name: dustcart
    rules:
      - alert: DustcartCoordinatorDown
        # A coordinator without a pod is no target at all.
        expr: up{job="dustcart"} == 0 or absent(up{job="dustcart"})
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "The coordinator is down, or refuses the scraper's token."}
      - alert: DustcartJobsWithoutWorkers
        expr: dustcart_running_jobs > 0 and dustcart_workers == 0
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "Jobs are waiting, and no worker is connected."}
      - alert: DustcartStateNotSaved
        expr: increase(dustcart_store_errors_total[5m]) > 0
        labels: {severity: critical}
        annotations: {summary: "Writes to the state folder fail. Its disk may be full."}
      - alert: DustcartSecretUnusable
        expr: increase(dustcart_secret_errors_total[2m]) > 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "A token or certificate file cannot be used, so the old one is still in force."}
      - alert: DustcartResultsRejected
        expr: increase(dustcart_rejected_results_total[15m]) > 0
        labels: {severity: warning}
        annotations: {summary: "A worker returns false results. The coordinator's log names it."}
      - alert: DustcartWorkersFallSilent
        expr: increase(dustcart_lease_expiries_total[15m]) > 5
        labels: {severity: warning}
        annotations: {summary: "Leases keep running out. Workers are frozen or cut off."}
