# One main that runs two batch jobs in turn.
apiVersion: flinkyarn.io/v1beta1
kind: FlinkApplication
metadata:
  name: two-jobs
spec:
  flinkConfiguration:
    execution.runtime-mode: batch
  job:
    jarURI: hdfs:///samples/counter.jar
    entryClass: io.flinkyarn.samples.TwoCounters
    args: [--output, "hdfs:///output/two-jobs", --records, 800]
    multipleJobs: true
    upgradeMode: stateless
