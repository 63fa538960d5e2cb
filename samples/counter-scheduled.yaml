# The counter as a batch job that runs every night.
apiVersion: flinkyarn.io/v1beta1
kind: FlinkApplication
metadata:
  name: counter-scheduled
spec:
  schedule: {cron: "30 2 * * *", timeZone: Europe/Berlin}
  flinkConfiguration:
    execution.runtime-mode: batch
  restart: {limit: 2}
  job:
    jarURI: hdfs:///samples/counter.jar
    args: [--output, "hdfs:///output/counter-scheduled", --records, 1000]
