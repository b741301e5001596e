# For a Prometheus without the operator. Paths are relative to this file.
rule_files: [alerts.yaml]
scrape_configs:
  - job_name: dustcart
    scrape_interval: 15s
    authorization:
      # One client's token.
      credentials_file: token
    static_configs:
      - targets: ["127.0.0.1:7420"]
