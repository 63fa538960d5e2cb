# The counter as a batch job. It runs once, and ends Finished.
apiVersion: flinkyarn.io/v1beta1
kind: FlinkApplication
metadata:
  name: counter-batch
spec:
  flinkConfiguration:
    execution.runtime-mode: batch
  restart: {limit: 2}
  job:
    jarURI: hdfs:///samples/counter.jar
    args: [--output, "hdfs:///output/counter-batch", --records, 1000]
