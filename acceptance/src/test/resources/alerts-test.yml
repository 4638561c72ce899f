# For `promtool test rules`. All is well for ten minutes, and then everything goes wrong.
rule_files: [../../../../deploy/prometheus/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="cacheledger"}', values: 1x10 0x200}
      - {series: 'cacheledger_partitions_owned', values: 3x10 2x200}
      - {series: 'cacheledger_partitions', values: 3x211}
      - {series: 'cacheledger_http_requests_seconds_count{status="200"}', values: 0+10x211}
      - {series: 'cacheledger_http_requests_seconds_count{status="503"}', values: 0x10 1+1x200}
      - {series: 'cacheledger_config_ok', values: 1x10 0x200}
      - {series: 'cacheledger_config_awaiting_restart', values: 0x10 1x200}
      - {series: 'cacheledger_tls_expiry_seconds', values: 606000x211}
      - {series: 'cacheledger_disk_bytes{kind="log"}', values: 5x10 11x200}
      - {series: 'cacheledger_disk_bytes{kind="blobs"}', values: 99x211}
      - {series: 'cacheledger_disk_budget_bytes', values: 10x211}
      - {series: 'cacheledger_lookups_total{reason="none"}', values: 0+10x211}
      - {series: 'cacheledger_lookups_total{reason="evicted"}', values: 0x10 1+1x200}
      - {series: 'cacheledger_events_total{outcome="conflict"}', values: 0x10 2+2x200}
      - {series: 'cacheledger_dead_letters_total', values: 0x10 1+1x200}
      - {series: 'cacheledger_trail_dropped_total', values: 0x10 1+1x200}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 9m, exp_samples: []}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 3h
        exp_samples:
          - {labels: '{alertname="CacheledgerNodeDown"}', value: 1}
          - {labels: '{alertname="CacheledgerPartitionWithoutOwner"}', value: 1}
          - {labels: '{alertname="CacheledgerRequestsFailing"}', value: 1}
          - {labels: '{alertname="CacheledgerConfigurationUnusable"}', value: 1}
          - {labels: '{alertname="CacheledgerRestartNeeded"}', value: 1}
          - {labels: '{alertname="CacheledgerCertificateExpiring"}', value: 1}
          - {labels: '{alertname="CacheledgerOverBudget"}', value: 1}
          - {labels: '{alertname="CacheledgerBudgetTooSmall"}', value: 1}
          - {labels: '{alertname="CacheledgerConflicts"}', value: 1}
          - {labels: '{alertname="CacheledgerDeadLetters"}', value: 1}
          - {labels: '{alertname="CacheledgerAuditGaps"}', value: 1}
