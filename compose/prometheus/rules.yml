# No rule names a scrape job, so the jobs may have any names.
groups:
  - name: streamsurvey-surveys
    rules:
      # The survey's own rules, stale feed and low response among them. They do not flap, so this needs no delay.
      # The counter shows an alert that came and went between two scrapes. A survey that `run --alertmanager` delivers
      # is left out, unless that delivery has been failing for as long as StreamSurveyReceiverFailing allows.
      - alert: StreamSurveyRuleFiring
        expr: >-
          group by (survey, domain, rule) (
            streamsurvey_alert_firing == 1 or increase(streamsurvey_alerts_fired_total[5m]) > 0
          )
          unless on (survey) (
            group by (survey) (
              streamsurvey_survey_state
              and on (job, instance) streamsurvey_receiver_failing_seconds{receiver="alertmanager"}
            )
            unless on (survey) (
              streamsurvey_survey_state
              and on (job, instance) streamsurvey_receiver_failing_seconds{receiver="alertmanager"} > 300
            )
          )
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
      # A target is ours if it has shown our metrics in the last week.
      - alert: StreamSurveyProcessDown
        expr: up == 0 and on (job, instance) last_over_time(streamsurvey_ready[7d])
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} of {{ $labels.job }} does not answer."

      # A stopped container leaves DNS, and so has no `up` of 0. The sink is optional.
      - alert: StreamSurveyRoleMissing
        expr: absent(streamsurvey_ready{role="ingest"}) or absent(streamsurvey_ready{role="estimate"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "The {{ $labels.role }} role has no process."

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

      # It counts bands, since a quantile is a guess within its bucket. Prometheus 3 spells the bound 5.0, and in a
      # process of release 1.1 the next bound is 10.
      - alert: StreamSurveyPublishingSlowly
        expr: >-
          sum by (survey) (
            min without (le) (rate(streamsurvey_publish_latency_seconds_bucket{le=~"5|5.0|10|10.0"}[1h]))
          )
          / sum by (survey) (rate(streamsurvey_publish_latency_seconds_bucket{le="+Inf"}[1h])) < 0.9
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "One band in ten for {{ $labels.survey }} takes more than 5 s to publish."

  - name: streamsurvey-receivers
    rules:
      - alert: StreamSurveyReceiverFailing
        expr: max by (receiver) (streamsurvey_receiver_failing_seconds) > 300
        labels: { severity: critical }
        annotations:
          summary: "Alerts have not reached the {{ $labels.receiver }} for over 5 minutes. The log has the cause."

      # Each success resets the gauge above, so a receiver that mostly fails can stay below its limit.
      - alert: StreamSurveyReceiverUnreliable
        expr: >-
          sum by (receiver) (increase(streamsurvey_notifications_total{outcome="failed"}[1h])) > 10
          > sum by (receiver) (increase(streamsurvey_notifications_total{outcome="sent"}[1h]))
          unless on (receiver) max_over_time(streamsurvey_receiver_failing_seconds[75m]) > 300
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Most deliveries to the {{ $labels.receiver }} fail, so alerts come late. The log has the cause."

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
