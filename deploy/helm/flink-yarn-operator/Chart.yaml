apiVersion: v2
name: flink-yarn-operator
description: Runs Apache Flink jobs on Hadoop YARN as Kubernetes resources
type: application
version: 0.1.0
appVersion: 0.1.0
