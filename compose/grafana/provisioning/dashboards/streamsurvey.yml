apiVersion: 1
providers:
  - name: StreamSurvey
    type: file
    options: { path: /etc/grafana/dashboards }
