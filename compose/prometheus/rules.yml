groups:
  - name: streamsurvey-surveys
    rules:
      # The survey's own rules, stale feed and low response among them. They do not flap, so this needs no delay.
      - alert: StreamSurveyRuleFiring
        expr: max by (survey, domain, rule) (streamsurvey_alert_firing) == 1
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.rule }} is firing for {{ $labels.survey }}/{{ $labels.domain }}."

      # A new survey learns as a matter of course. One that starts again has lost its history, or had a long gap.
      - alert: StreamSurveyLearningAgain
        expr: >-
          max by (survey, domain) (streamsurvey_anomaly_learning) == 1
          and min by (survey, domain) (min_over_time(streamsurvey_anomaly_learning[1d])) == 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "The anomaly rule of {{ $labels.survey }}/{{ $labels.domain }} is learning again, and raises no alerts."

      - alert: StreamSurveyFailed
        expr: max by (survey) (streamsurvey_survey_state{state="failed"}) == 1
        labels: { severity: critical }
        annotations:
          summary: "An error stopped {{ $labels.survey }}. The estimator's log has the cause."

      - alert: StreamSurveyNotEstimated
        expr: max by (survey) (streamsurvey_survey_state{state=~"live|stale|failed"}) == 0
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: "No process has a band for {{ $labels.survey }}: it is waiting, restoring or unassigned."

      # The delay lets an edit of several files finish.
      - alert: StreamSurveyEditRefused
        expr: max by (survey) (streamsurvey_edit_refused) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "An edit to {{ $labels.survey }} was refused, and a restart would fail on it. The log has the problems."

      - alert: StreamSurveyPanelWorn
        expr: max by (survey) (streamsurvey_silent_weight_share) > 0.05
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: "Silent meters carry more than 5% of the weight of {{ $labels.survey }}. The dashboard lists them."

  - name: streamsurvey-services
    rules:
      - alert: StreamSurveyProcessDown
        expr: up{job=~"streamsurvey-.+"} == 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} of {{ $labels.job }} does not answer."

      # A stopped container leaves DNS, and so has no `up` of 0.
      - alert: StreamSurveyRoleMissing
        expr: absent(up{job="streamsurvey-ingest"}) or absent(up{job="streamsurvey-estimate"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.job }} has no process."

      - alert: StreamSurveyFallingBehind
        expr: sum by (role) (streamsurvey_consumer_lag) > 10000 and sum by (role) (deriv(streamsurvey_consumer_lag[5m])) >= 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "The {{ $labels.role }} role has a backlog that is not shrinking."

      - alert: StreamSurveyReadingsRejected
        expr: >-
          sum(rate(streamsurvey_ingest_readings_total{outcome="rejected"}[1h]))
          / sum(rate(streamsurvey_ingest_readings_total{outcome!="skipped"}[1h])) > 0.05
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Ingest rejects more than 5% of the readings that concern it. The dead-letters topic has the reasons.

      - alert: StreamSurveyPublishingSlowly
        expr: histogram_quantile(0.9, sum by (survey, le) (rate(streamsurvey_publish_latency_seconds_bucket[1h]))) > 5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "One band in ten for {{ $labels.survey }} takes more than 5 s to publish."

  - name: streamsurvey-kafka
    rules:
      # A failing delivery restarts its session, and the gauge may dip between tries. The range bridges those dips.
      - alert: StreamSurveyDeliveryOverdue
        expr: max by (topic) (max_over_time(streamsurvey_delivery_overdue_seconds[1m])) > 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "The broker is not acknowledging records for {{ $labels.topic }}. /readyz and the log have the cause."

      - alert: StreamSurveyNotReady
        expr: avg_over_time(streamsurvey_ready[5m]) < 0.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "The {{ $labels.role }} role of {{ $labels.instance }} is not doing its work. /readyz says why."

      - alert: StreamSurveyTopicUnsafe
        expr: max by (topic) (streamsurvey_topic_problems) > 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.topic }} is missing, refuses writes or would lose data. `streamsurvey check` has the remedy."

      # Loss is often found as a process starts, so its counter is above 0 at the first scrape and never increases.
      - alert: StreamSurveyRecordsLost
        expr: >-
          max by (topic) (
            increase(streamsurvey_lost_records_total[1h]) > 0
            or (streamsurvey_lost_records_total > 0 unless streamsurvey_lost_records_total offset 1h)
          )
        labels: { severity: critical }
        annotations:
          summary: "Records of {{ $labels.topic }} were gone before they were read. The log has their offsets."
