# The counter on Flink 1.20, with its place on YARN, its size and its savepoints spelled out.
apiVersion: flinkyarn.io/v1beta1
kind: FlinkApplication
metadata:
  name: counter-sized
spec:
  flinkVersion: "1.20" # quoted: YAML reads a bare 1.20 as 1.2
  yarn: {queue: default, tags: [samples]}
  jobManager: {memory: 1Gi, cpu: 1}
  taskManager: {memory: 1536Mi, cpu: 2, slots: 2}
  flinkConfiguration:
    execution.checkpointing.interval: 10s
  job:
    jarURI: hdfs:///samples/counter.jar
    args: [--output, "hdfs:///output/counter-sized"]
    parallelism: 3 # with 2 slots each, 2 TaskManagers
  savepoints: {schedule: "*/5 * * * *", keep: 3}
