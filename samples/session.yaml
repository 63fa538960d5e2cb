# A session, and the counter as a job in it.
apiVersion: flinkyarn.io/v1beta1
kind: FlinkSessionCluster
metadata:
  name: shared
spec:
  taskManager: {slots: 2}
  minTaskManagers: 1
  flinkConfiguration:
    execution.checkpointing.interval: 10s
---
apiVersion: flinkyarn.io/v1beta1
kind: FlinkSessionJob
metadata:
  name: counter-in-session
spec:
  session: shared
  job:
    jarURI: hdfs:///samples/counter.jar
    args: [--output, "hdfs:///output/counter-in-session", --label, v1]
