apiVersion: 1
datasources:
  - name: PostgreSQL
    uid: postgres
    type: grafana-postgresql-datasource
    url: /var/run/postgresql
    user: grafana
    jsonData: { database: streamsurvey, sslmode: disable, postgresVersion: 1500 }
