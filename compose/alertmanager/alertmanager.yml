# Alerts show at http://127.0.0.1:9093, and go no further until the receiver below is given a destination.
route:
  receiver: on-call
  # One outage fires in several domains, and this makes them one notification.
  group_by: [survey]
  routes:
    - { matchers: ['severity="info"'], receiver: nobody }

receivers:
  # Add your email_configs, pagerduty_configs or msteamsv2_configs here.
  - name: on-call
  - name: nobody
