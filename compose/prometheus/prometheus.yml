global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [rules.yml]

alerting:
  alertmanagers:
    - static_configs: [{ targets: ["alertmanager:9093"] }]

# A service's name resolves to all of its replicas, so scaling needs no change here.
scrape_configs:
  - job_name: streamsurvey-ingest
    dns_sd_configs:
      - { names: [ingest], type: A, port: 8080, refresh_interval: 10s }
  - job_name: streamsurvey-estimate
    dns_sd_configs:
      - { names: [estimate], type: A, port: 8080, refresh_interval: 10s }
  - job_name: streamsurvey-sink
    dns_sd_configs:
      - { names: [sink], type: A, port: 8080, refresh_interval: 10s }
