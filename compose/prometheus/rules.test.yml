# For `promtool test rules`. Each case has series that must fire and series that must not.
rule_files: [rules.yml]
evaluation_interval: 1m

tests:
  - name: a survey's rule is passed on until it resolves
    interval: 1m
    input_series:
      - { series: 'streamsurvey_alert_firing{instance="a",survey="town",domain="all",rule="peak"}', values: 0 1 0 }
      - { series: 'streamsurvey_alert_firing{instance="a",survey="town",domain="all",rule="drop"}', values: 0 0 0 }
    alert_rule_test:
      - alertname: StreamSurveyRuleFiring
        eval_time: 1m
        exp_alerts:
          - exp_labels: { severity: warning, survey: town, domain: all, rule: peak }
            exp_annotations: { summary: peak is firing for town/all. }
      - { alertname: StreamSurveyRuleFiring, eval_time: 2m }

  - name: learning is reported only for a rule that had been watching
    interval: 1m
    input_series:
      - { series: 'streamsurvey_anomaly_learning{instance="a",survey="town",domain="all"}', values: 0x4 stale }
      - { series: 'streamsurvey_anomaly_learning{instance="b",survey="town",domain="all"}', values: _x5 1x20 }
      - { series: 'streamsurvey_anomaly_learning{instance="a",survey="city",domain="all"}', values: 1x25 }
      - { series: 'streamsurvey_anomaly_learning{instance="a",survey="port",domain="all"}', values: 1x4 0x20 }
    alert_rule_test:
      - alertname: StreamSurveyLearningAgain
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, survey: town, domain: all }
            exp_annotations: { summary: "The anomaly rule of town/all is learning again, and raises no alerts." }

  - name: a survey is missed only if no replica has it, and a failure is reported once
    interval: 1m
    input_series:
      - { series: 'streamsurvey_survey_state{instance="a",survey="town",state="live"}', values: 1x20 }
      - { series: 'streamsurvey_survey_state{instance="b",survey="town",state="live"}', values: 0x20 }
      - { series: 'streamsurvey_survey_state{instance="a",survey="city",state="live"}', values: 0x20 }
      - { series: 'streamsurvey_survey_state{instance="a",survey="city",state="elsewhere"}', values: 1x20 }
      - { series: 'streamsurvey_survey_state{instance="a",survey="city",state="failed"}', values: 0x20 }
      - { series: 'streamsurvey_survey_state{instance="a",survey="port",state="live"}', values: 0x20 }
      - { series: 'streamsurvey_survey_state{instance="a",survey="port",state="failed"}', values: 1x20 }
    alert_rule_test:
      - { alertname: StreamSurveyNotEstimated, eval_time: 10m }
      - alertname: StreamSurveyNotEstimated
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: critical, survey: city }
            exp_annotations: { summary: "No process has a band for city: it is waiting, restoring or unassigned." }
      - alertname: StreamSurveyFailed
        eval_time: 1m
        exp_alerts:
          - exp_labels: { severity: critical, survey: port }
            exp_annotations: { summary: An error stopped port. The estimator's log has the cause. }

  - name: an edit that stays refused in any process is reported, and one that is soon mended is not
    interval: 1m
    input_series:
      - { series: 'streamsurvey_edit_refused{instance="a",survey="town"}', values: 0x6 }
      - { series: 'streamsurvey_edit_refused{instance="b",survey="town"}', values: 1x6 }
      - { series: 'streamsurvey_edit_refused{instance="a",survey="city"}', values: 0 0 0 0 1 1 1 }
    alert_rule_test:
      - alertname: StreamSurveyEditRefused
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: warning, survey: town }
            exp_annotations:
              summary: An edit to town was refused, and a restart would fail on it. The log has the problems.

  - name: only the worn panel is named
    interval: 1m
    input_series:
      - { series: 'streamsurvey_silent_weight_share{survey="town"}', values: 0.08x60 }
      - { series: 'streamsurvey_silent_weight_share{survey="city"}', values: 0.01x60 }
    alert_rule_test:
      - alertname: StreamSurveyPanelWorn
        eval_time: 60m
        exp_alerts:
          - exp_labels: { severity: warning, survey: town }
            exp_annotations: { summary: Silent meters carry more than 5% of the weight of town. The dashboard lists them. }

  - name: a silent process and a missing role are both noticed
    interval: 1m
    input_series:
      - { series: 'up{job="streamsurvey-ingest",instance="a"}', values: 1x5 }
      - { series: 'up{job="streamsurvey-ingest",instance="b"}', values: 0x5 }
    alert_rule_test:
      - alertname: StreamSurveyProcessDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamsurvey-ingest, instance: b }
            exp_annotations: { summary: b of streamsurvey-ingest does not answer. }
      - alertname: StreamSurveyRoleMissing
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: critical, job: streamsurvey-estimate }
            exp_annotations: { summary: streamsurvey-estimate has no process. }

  - name: a backlog that is being worked off is no alarm
    interval: 1m
    input_series:
      - { series: 'streamsurvey_consumer_lag{role="ingest"}', values: 20000+1000x20 }
      - { series: 'streamsurvey_consumer_lag{role="estimate"}', values: 900000-1000x20 }
    alert_rule_test:
      - alertname: StreamSurveyFallingBehind
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, role: ingest }
            exp_annotations: { summary: The ingest role has a backlog that is not shrinking. }

  - name: readings of meters outside the sample do not hide rejections
    interval: 1m
    input_series:
      - { series: 'streamsurvey_ingest_readings_total{outcome="skipped"}', values: 0+100000x60 }
      - { series: 'streamsurvey_ingest_readings_total{outcome="sampled"}', values: 0+100x60 }
      - { series: 'streamsurvey_ingest_readings_total{outcome="rejected"}', values: 0+1x30 80+50x29 }
    alert_rule_test:
      - { alertname: StreamSurveyReadingsRejected, eval_time: 30m }
      - alertname: StreamSurveyReadingsRejected
        eval_time: 60m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Ingest rejects more than 5% of the readings that concern it. The dead-letters topic has the reasons.

  - name: only the slow survey is named
    interval: 1m
    input_series:
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="town",le="1"}', values: 0+10x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="town",le="+Inf"}', values: 0+10x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="city",le="1"}', values: 0+1x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="city",le="10"}', values: 0+10x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="city",le="+Inf"}', values: 0+10x20 }
    alert_rule_test:
      - alertname: StreamSurveyPublishingSlowly
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, survey: city }
            exp_annotations: { summary: One band in ten for city takes more than 5 s to publish. }

  - name: deliveries that stay overdue are reported, even with dips, and a change of leader is not
    interval: 15s
    input_series:
      - { series: 'streamsurvey_delivery_overdue_seconds{instance="a",topic="bands"}', values: 0 5+15x20 }
      - { series: 'streamsurvey_delivery_overdue_seconds{instance="a",topic="slots"}', values: 0 8 0 8 0 8 0 8 0 8 0 8 0 8 0 8 0 }
      - { series: 'streamsurvey_delivery_overdue_seconds{instance="a",topic="sampled"}', values: 0x13 9 0x6 }
    alert_rule_test:
      - { alertname: StreamSurveyDeliveryOverdue, eval_time: 2m }
      - alertname: StreamSurveyDeliveryOverdue
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical, topic: bands }
            exp_annotations: { summary: The broker is not acknowledging records for bands. /readyz and the log have the cause. }
          - exp_labels: { severity: critical, topic: slots }
            exp_annotations: { summary: The broker is not acknowledging records for slots. /readyz and the log have the cause. }

  - name: a role that is mostly not ready is reported, and a restore is not
    interval: 1m
    input_series:
      - { series: 'streamsurvey_ready{instance="a",role="ingest"}', values: 0x7 1 0x7 }
      - { series: 'streamsurvey_ready{instance="a",role="estimate"}', values: 0x3 1x12 }
    alert_rule_test:
      - alertname: StreamSurveyNotReady
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a, role: ingest }
            exp_annotations: { summary: The ingest role of a is not doing its work. /readyz says why. }

  - name: an unsafe topic is reported once, whoever sees it
    interval: 1m
    input_series:
      - { series: 'streamsurvey_topic_problems{instance="a",topic="sampled"}', values: 1x5 }
      - { series: 'streamsurvey_topic_problems{instance="b",topic="sampled"}', values: 1x5 }
      - { series: 'streamsurvey_topic_problems{instance="a",topic="bands"}', values: 0x5 }
    alert_rule_test:
      - alertname: StreamSurveyTopicUnsafe
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: critical, topic: sampled }
            exp_annotations: { summary: "sampled is missing, refuses writes or would lose data. `streamsurvey check` has the remedy." }

  - name: loss is reported for an hour, even if it was found before the first scrape
    interval: 1m
    input_series:
      - { series: 'streamsurvey_lost_records_total{instance="a",topic="readings"}', values: _x69 9x80 }
      - { series: 'streamsurvey_lost_records_total{instance="a",topic="sampled"}', values: 0x69 4x80 }
      - { series: 'streamsurvey_lost_records_total{instance="a",topic="other"}', values: 0x150 }
    alert_rule_test:
      - { alertname: StreamSurveyRecordsLost, eval_time: 65m }
      - alertname: StreamSurveyRecordsLost
        eval_time: 75m
        exp_alerts:
          - exp_labels: { severity: critical, topic: readings }
            exp_annotations: { summary: Records of readings were gone before they were read. The log has their offsets. }
          - exp_labels: { severity: critical, topic: sampled }
            exp_annotations: { summary: Records of sampled were gone before they were read. The log has their offsets. }
      - { alertname: StreamSurveyRecordsLost, eval_time: 140m }
