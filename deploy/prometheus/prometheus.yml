global:
  scrape_interval: 5s
  evaluation_interval: 15s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: echogate
    authorization: {credentials_file: /run/secrets/token}
    static_configs:
      - targets: ["echogate:8080"]
