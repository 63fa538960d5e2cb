clusters:
  default:
    hadoopConfDir: /etc/hadoop/conf
    stateDir: hdfs:///flink-yarn
distributions:
  "2.3": hdfs:///flink/flink-2.3.0
