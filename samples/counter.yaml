# A stateful job. `make sandbox-up` uploads its jar, so this applies as it is:
#   kubectl apply -f samples/counter.yaml
#   kubectl wait --for=condition=Ready fapp/counter --timeout=3m
# Change the label and apply again: the job is upgraded through a savepoint, and counts on.
apiVersion: flinkyarn.io/v1beta1
kind: FlinkApplication
metadata:
  name: counter
spec:
  flinkConfiguration:
    execution.checkpointing.interval: 5s # the output is committed with each checkpoint
  rollback: {stableAfter: 5s, timeout: 2m} # shorter than the defaults, for a quick look
  job:
    jarURI: hdfs:///samples/counter.jar
    args: [--output, "hdfs:///output/counter", --label, v1]
