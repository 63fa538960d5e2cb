apiVersion: flinkyarn.io/v1beta1
kind: FlinkApplication
metadata:
  name: counter
spec:
  job:
    args: [--output, "hdfs:///output/counter-staging", --label, v1]
