# Each ledger is one scrape job, whose name starts with cacheledger.
groups:
  - name: cacheledger
    rules:
      - alert: CacheledgerNodeDown
        expr: up{job=~"cacheledger.*"} == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "A node does not answer, or refuses the scrape's token."}
      - alert: CacheledgerPartitionWithoutOwner
        expr: sum by (job) (cacheledger_partitions_owned) < max by (job) (cacheledger_partitions)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "Some keys have no owner, so builds miss once their standby falls behind. Look at Kafka."}
      - alert: CacheledgerRequestsFailing
        expr: |
          sum by (job) (rate(cacheledger_http_requests_seconds_count{status=~"5.."}[5m]))
            / sum by (job) (rate(cacheledger_http_requests_seconds_count[5m])) > 0.05
          or sum by (job) (rate(cacheledger_grpc_calls_seconds_count{status=~"8|13|14"}[5m]))
            / sum by (job) (rate(cacheledger_grpc_calls_seconds_count[5m])) > 0.05
        for: 10m
        labels: {severity: critical}
        annotations: {summary: "Over 5% of requests fail: overload, a full disk, or no Kafka or S3. The server's log says which."}
      - alert: CacheledgerConfigurationUnusable
        expr: cacheledger_config_ok == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "The configuration or certificate cannot be used, so a token that was removed still works."}
      - alert: CacheledgerRestartNeeded
        expr: cacheledger_config_awaiting_restart > 0
        for: 1h
        labels: {severity: warning}
        annotations: {summary: "A setting was changed that takes effect only at a restart."}
      - alert: CacheledgerCertificateExpiring
        expr: cacheledger_tls_expiry_seconds - time() < 7 * 86400
        labels: {severity: warning}
        annotations: {summary: "The certificate expires within a week."}
      - alert: CacheledgerOverBudget
        expr: |
          cacheledger_blob_bytes > 1.1 * cacheledger_blob_budget_bytes
          or sum without (kind) (cacheledger_disk_bytes{kind!="blobs"}) > cacheledger_disk_budget_bytes
        for: 30m
        labels: {severity: warning}
        annotations: {summary: "Sweeps are failing, as when the archive cannot be written, or reviewed claims hold too much."}
      - alert: CacheledgerBudgetTooSmall
        expr: |
          sum by (job) (rate(cacheledger_lookups_total{reason="evicted"}[1h]))
            / sum by (job) (rate(cacheledger_lookups_total[1h])) > 0.05
        for: 1h
        labels: {severity: warning}
        annotations: {summary: "Over 5% of lookups ask for what was evicted."}
      - alert: CacheledgerConflicts
        expr: sum by (job) (increase(cacheledger_events_total{outcome="conflict"}[1h])) > 100
        labels: {severity: warning}
        annotations: {summary: "Runners disagree: a build is not reproducible, or a runner is bad. Run cacheledger conflicts."}
      - alert: CacheledgerDeadLetters
        expr: increase(cacheledger_dead_letters_total[15m]) > 0
        labels: {severity: warning}
        annotations: {summary: "Something writes records to the topic that are not events."}
      - alert: CacheledgerAuditGaps
        expr: increase(cacheledger_trail_dropped_total[15m]) > 0 or increase(cacheledger_request_log_dropped_total[15m]) > 0
        labels: {severity: warning}
        annotations: {summary: "The access trail or the request log is missing requests."}
