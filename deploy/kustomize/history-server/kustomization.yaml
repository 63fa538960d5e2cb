# Flink's History Server, for a cluster whose archiveDir is hdfs:///flink-history.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - history-server.yaml
