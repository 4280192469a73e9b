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

  - name: an alert that no scrape saw is passed on, and one that lasts is passed on once
    interval: 1m
    input_series:
      - { series: 'streamsurvey_alert_firing{instance="a",survey="town",domain="all",rule="drop"}', values: 0x10 }
      - { series: 'streamsurvey_alerts_fired_total{instance="a",survey="town",domain="all",rule="drop"}', values: 0 0 1x8 }
      - { series: 'streamsurvey_alert_firing{instance="a",survey="town",domain="all",rule="peak"}', values: 0 0 1 1 0x6 }
      - { series: 'streamsurvey_alerts_fired_total{instance="a",survey="town",domain="all",rule="peak"}', values: 0 0 1x8 }
      - { series: 'streamsurvey_alerts_fired_total{instance="a",survey="town",domain="all",rule="old"}', values: 3 3 0x8 }
    alert_rule_test:
      - { alertname: StreamSurveyRuleFiring, eval_time: 1m }
      - alertname: StreamSurveyRuleFiring
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: warning, survey: town, domain: all, rule: drop }
            exp_annotations: { summary: drop is firing for town/all. }
          - exp_labels: { severity: warning, survey: town, domain: all, rule: peak }
            exp_annotations: { summary: peak is firing for town/all. }
      - { alertname: StreamSurveyRuleFiring, eval_time: 10m }

  - name: a survey that is delivered to Alertmanager is passed on only once that delivery keeps failing
    interval: 1m
    input_series:
      - { series: 'streamsurvey_alert_firing{job="x",instance="a",survey="town",domain="all",rule="peak"}', values: 1x10 }
      - { series: 'streamsurvey_survey_state{job="x",instance="a",survey="town",state="live"}', values: 1x10 }
      - { series: 'streamsurvey_survey_state{job="x",instance="b",survey="town",state="live"}', values: 0x10 }
      - { series: 'streamsurvey_receiver_failing_seconds{job="x",instance="a",receiver="alertmanager"}', values: 0x10 }
      - { series: 'streamsurvey_receiver_failing_seconds{job="x",instance="b",receiver="alertmanager"}', values: 0+60x10 }
      - { series: 'streamsurvey_alert_firing{job="y",instance="c",survey="city",domain="all",rule="peak"}', values: 1x10 }
      - { series: 'streamsurvey_survey_state{job="y",instance="c",survey="city",state="live"}', values: 1x10 }
      - { series: 'streamsurvey_receiver_failing_seconds{job="y",instance="c",receiver="webhook"}', values: 0x10 }
    alert_rule_test:
      - alertname: StreamSurveyRuleFiring
        eval_time: 4m
        exp_alerts:
          - &city
            exp_labels: { severity: warning, survey: city, domain: all, rule: peak }
            exp_annotations: { summary: peak is firing for city/all. }
      - alertname: StreamSurveyRuleFiring
        eval_time: 6m
        exp_alerts:
          - *city
          - exp_labels: { severity: warning, survey: town, domain: all, rule: peak }
            exp_annotations: { summary: peak is firing for town/all. }

  - name: a receiver that keeps failing is reported once, and a short failure is not
    interval: 1m
    input_series:
      - { series: 'streamsurvey_receiver_failing_seconds{instance="a",receiver="webhook"}', values: 0+60x29 0x90 }
      - { series: 'streamsurvey_receiver_failing_seconds{instance="b",receiver="webhook"}', values: 0x120 }
      - { series: 'streamsurvey_notifications_total{instance="a",receiver="webhook",outcome="failed"}', values: 0+2x29 58x90 }
      - { series: 'streamsurvey_notifications_total{instance="a",receiver="webhook",outcome="sent"}', values: 0x29 1x90 }
      - { series: 'streamsurvey_receiver_failing_seconds{instance="a",receiver="alertmanager"}', values: 0x26 60 120 180 0x90 }
    alert_rule_test:
      - alertname: StreamSurveyReceiverFailing
        eval_time: 29m
        exp_alerts:
          - exp_labels: { severity: critical, receiver: webhook }
            exp_annotations: { summary: Alerts have not reached the webhook for over 5 minutes. The log has the cause. }
      - { alertname: StreamSurveyReceiverFailing, eval_time: 30m }
      - { alertname: StreamSurveyReceiverUnreliable, eval_time: 29m }
      - { alertname: StreamSurveyReceiverUnreliable, eval_time: 60m }

  - name: a receiver that mostly fails is reported, and one that seldom does is not
    interval: 1m
    input_series:
      - { series: 'streamsurvey_notifications_total{receiver="webhook",outcome="failed"}', values: 0+3x30 }
      - { series: 'streamsurvey_notifications_total{receiver="webhook",outcome="sent"}', values: 0+1x30 }
      - { series: 'streamsurvey_notifications_total{receiver="alertmanager",outcome="failed"}', values: 0+1x30 }
      - { series: 'streamsurvey_notifications_total{receiver="alertmanager",outcome="sent"}', values: 0+3x30 }
    alert_rule_test:
      - alertname: StreamSurveyReceiverUnreliable
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, receiver: webhook }
            exp_annotations: { summary: "Most deliveries to the webhook fail, so alerts come late. The log has the cause." }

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

  - name: one healthy process under any job's name is enough, and another program's is none of ours
    interval: 1m
    input_series:
      - { series: 'up{job="meters",instance="a"}', values: 1x5 }
      - { series: 'streamsurvey_ready{job="meters",instance="a",role="ingest"}', values: 1x5 }
      - { series: 'streamsurvey_ready{job="meters",instance="a",role="estimate"}', values: 1x5 }
      - { series: 'up{job="node",instance="a"}', values: 0x5 }
    alert_rule_test:
      - { alertname: StreamSurveyRoleMissing, eval_time: 5m }
      - { alertname: StreamSurveyProcessDown, eval_time: 5m }

  - name: a silent process and a missing role are both noticed, though the sink is up
    interval: 1m
    input_series:
      - { series: 'up{job="meters",instance="a"}', values: 1x120 }
      - { series: 'streamsurvey_ready{job="meters",instance="a",role="ingest"}', values: 1x120 }
      - { series: 'up{job="meters",instance="b"}', values: 1 0x119 }
      - { series: 'streamsurvey_ready{job="meters",instance="b",role="ingest"}', values: 1 stale }
      - { series: 'streamsurvey_ready{job="meters",instance="b",role="estimate"}', values: 1 stale }
      - { series: 'up{job="meters",instance="c"}', values: 1x120 }
      - { series: 'streamsurvey_ready{job="meters",instance="c",role="sink"}', values: 1x120 }
    alert_rule_test:
      - alertname: StreamSurveyProcessDown
        eval_time: 120m
        exp_alerts:
          - exp_labels: { severity: warning, job: meters, instance: b }
            exp_annotations: { summary: b of meters does not answer. }
      - alertname: StreamSurveyRoleMissing
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: critical, role: estimate }
            exp_annotations: { summary: The estimate role has no process. }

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

  - name: a steady 3 s is not slow, even with the buckets of release 1.1, and 7 s in one band of five is
    interval: 1m
    input_series:
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="town",le="2.5"}', values: 0+0x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="town",le="5"}', values: 0+10x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="town",le="10"}', values: 0+10x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="town",le="+Inf"}', values: 0+10x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="old",le="2.5"}', values: 0+0x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="old",le="10"}', values: 0+10x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="old",le="+Inf"}', values: 0+10x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="city",le="2.5"}', values: 0+8x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="city",le="5"}', values: 0+8x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="city",le="10"}', values: 0+10x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="city",le="+Inf"}', values: 0+10x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="port",le="2.5"}', values: 0+8x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="port",le="5.0"}', values: 0+8x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="port",le="10.0"}', values: 0+10x20 }
      - { series: 'streamsurvey_publish_latency_seconds_bucket{survey="port",le="+Inf"}', values: 0+10x20 }
    alert_rule_test:
      - alertname: StreamSurveyPublishingSlowly
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, survey: city }
            exp_annotations: { summary: One band in ten for city takes more than 5 s to publish. }
          - exp_labels: { severity: warning, survey: port }
            exp_annotations: { summary: One band in ten for port takes more than 5 s to publish. }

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
