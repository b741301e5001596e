# For `promtool test rules`: ten healthy minutes, then ten with every fault.
rule_files: [../../deploy/monitoring/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="dustcart"}', values: 1x10 0x10}
      - {series: dustcart_running_jobs, values: 1x20}
      - {series: dustcart_workers, values: 2x10 0x10}
      - {series: dustcart_store_errors_total, values: 0x10 1+1x10}
      - {series: dustcart_secret_errors_total, values: 0x10 60+60x10}
      - {series: dustcart_rejected_results_total, values: 0x10 1x10}
      - {series: dustcart_lease_expiries_total, values: 0x5 1x4 2+1x10}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 10m, exp_samples: []}
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples: [{labels: "{}", value: 6}]
  - name: a coordinator that is no target
    interval: 1m
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 6m
        exp_samples: [{labels: '{alertname="DustcartCoordinatorDown"}', value: 1}]
