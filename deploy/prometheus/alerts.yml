groups:
  - name: echogate
    rules:
      - alert: EchogateDown
        expr: up{job="echogate"} == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} does not answer scrapes."}
      - alert: EchogateSlowTracking
        expr: histogram_quantile(0.99, sum by (instance, le) (rate(echogate_track_batch_seconds_bucket[5m]))) > 0.01
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "One batch in a hundred takes over 10 ms."}
      - alert: EchogateSamplesOutOfRange
        expr: rate(echogate_track_out_of_range_samples_total[5m]) > 0.01 * rate(echogate_track_steps_total[5m])
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Over 1% of samples exceed their device's limits."}
      - alert: EchogateTargetsUnreached
        expr: sum(rate(echogate_syntheses_total{outcome="unreached"}[15m])) > 0.2 * sum(rate(echogate_syntheses_total[15m]))
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Over a fifth of syntheses miss their target."}
      - alert: EchogateAtALimit
        expr: rate(echogate_refusals_total{reason=~"streams|watchers|syntheses|trainings"}[5m]) > 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Requests are refused at the limit on {{ $labels.reason }}."}
