apiVersion: 1
providers:
  - {name: Echogate, type: file, options: {path: /etc/grafana/dashboards}}
