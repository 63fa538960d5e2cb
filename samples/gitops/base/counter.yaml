# yaml-language-server: $schema=../../../deploy/schemas/flinkapplication.json
apiVersion: flinkyarn.io/v1beta1
kind: FlinkApplication
metadata:
  name: counter
spec:
  rollback: {stableAfter: 10s}
  job:
    jarURI: hdfs:///samples/counter.jar
