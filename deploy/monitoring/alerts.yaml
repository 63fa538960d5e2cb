# A Prometheus rule file. For the Prometheus Operator, it is the spec of a PrometheusRule.
groups:
  - name: flink-yarn-operator
    rules:
      - alert: FlinkYarnNoLeader
        expr: absent(flinkyarn_leader == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No operator is at work, so a job that fails is not restarted"
      - alert: FlinkYarnStalled
        expr: max by (kind, resource_namespace, name) (flinkyarn_resource_stalled) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }} needs a person; its Stalled condition says why"
      - alert: FlinkYarnNotReady
        expr: max by (kind, resource_namespace, name) (flinkyarn_resource_ready + flinkyarn_resource_stalled) == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }} has not been Ready for 15 minutes"
      - alert: FlinkYarnCheckpointOld
        expr: max by (kind, resource_namespace, name) (flinkyarn_checkpoint_age_seconds) > 1800
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }} has completed no checkpoint for half an hour"
      - alert: FlinkYarnRestartingOften
        expr: sum(increase(flinkyarn_actions_total{type="Restart"}[30m])) > 5
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "Jobs were restarted more than five times in half an hour"
      - alert: FlinkYarnResourceManagerSilent
        expr: sum by (cluster) (rate(flinkyarn_calls_seconds_count{target="yarn", outcome="failed"}[5m])) / sum by (cluster) (rate(flinkyarn_calls_seconds_count{target="yarn"}[5m])) > 0.5
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Most calls to the ResourceManager of {{ $labels.cluster }} fail"
