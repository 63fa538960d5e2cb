# The counter, with its metrics pushed to a Prometheus Pushgateway. YARN picks each container's node, so pushing
# needs no service discovery. To be scraped instead, use PrometheusReporterFactory with a range as its port.
apiVersion: flinkyarn.io/v1beta1
kind: FlinkApplication
metadata:
  name: counter-prometheus
spec:
  flinkConfiguration:
    metrics.reporter.prometheus:
      factory.class: org.apache.flink.metrics.prometheus.PrometheusPushGatewayReporterFactory
      hostUrl: http://localhost:9091
      jobName: counter-prometheus
      interval: 5s
  job:
    jarURI: hdfs:///samples/counter.jar
    args: [--output, "hdfs:///output/counter-prometheus", --label, v1]
