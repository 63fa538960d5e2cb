apiVersion: flinkyarn.io/v1beta1
kind: FlinkApplication
metadata:
  name: counter
spec:
  savepoints: {schedule: "0 * * * *", keep: 24}
  job:
    parallelism: 2
    args: [--output, "hdfs:///output/counter-production", --label, v1]
