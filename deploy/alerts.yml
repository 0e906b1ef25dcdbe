# Prometheus rules for a scrape job named citygate. Every web server gives the same gauges, hence `max`.
groups:
  - name: citygate
    rules:
      - alert: CitygateDown
        expr: up{job="citygate"} == 0 or absent(up{job="citygate"})
        for: 2m
        labels: {severity: critical}
        annotations: {summary: The portal does not answer.}
      - alert: CitygateDatabaseDown
        expr: citygate_database_up == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: The portal cannot use its database. Nobody can report an incident.}
      - alert: CitygateDeliveryStopped
        expr: max(citygate_heartbeat_age_seconds{queue="delivery"}) > 60
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "Messages and escalation may wait. Check beat, Redis and the delivery worker."}
      - alert: CitygateUrgentMessagesWait
        expr: max by (medium) (citygate_outbox_age_seconds{urgent="true"}) > 120
        labels: {severity: critical}
        annotations: {summary: "An urgent {{ $labels.medium }} has not left. The outbox page has the cause."}
      - alert: CitygateUrgentMessagesFailed
        expr: max by (medium) (citygate_failed_messages{urgent="true"}) > 0
        labels: {severity: critical}
        annotations: {summary: "An urgent {{ $labels.medium }} was refused for good. The outbox page has the cause."}
      - alert: CitygateIncidentUndelivered
        expr: max(citygate_undelivered_incidents) > 0
        labels: {severity: critical}
        annotations: {summary: A dispatching was not told of an incident. The live board says whom to telephone.}
      - alert: CitygateIncidentUnacknowledged
        expr: max(citygate_unacknowledged_incident_age_seconds) > 1800
        labels: {severity: critical}
        annotations: {summary: An incident has not been acknowledged for half an hour. The live board says by whom.}
      - alert: CitygateMessagesFailed
        expr: max by (medium) (citygate_failed_messages{urgent="false"}) > 0
        labels: {severity: warning}
        annotations: {summary: "An {{ $labels.medium }} was refused for good. The outbox page has the cause."}
      - alert: CitygateMessagesWait
        expr: max by (medium) (citygate_outbox_age_seconds{urgent="false"}) > 3600
        labels: {severity: warning}
        annotations: {summary: "An {{ $labels.medium }} has waited for an hour. The outbox page has the cause."}
      - alert: CitygateJobsStopped
        expr: max(citygate_heartbeat_age_seconds{queue="jobs"}) > 600
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "Files, reminders and sealing may wait. Check beat, Redis and the jobs worker."}
      - alert: CitygateRemindersFail
        expr: max(citygate_reminders_failing) == 1
        for: 10m
        labels: {severity: warning}
        annotations: {summary: The daily reminders end in an error. The log has the cause.}
      - alert: CitygateMonthlyReportLate
        expr: max(citygate_late_monthly_reports) > 0
        labels: {severity: warning}
        annotations: {summary: The monthly management report has not been mailed to everyone. The log has the cause.}
      - alert: CitygateRequestsFail
        expr: sum(rate(citygate_requests_total{status=~"5.."}[5m])) / sum(rate(citygate_requests_total[5m])) > 0.01
        for: 5m
        labels: {severity: warning}
        annotations: {summary: More than 1% of requests end in a server error.}
