apiVersion: v1
kind: ConfigMap
metadata:
  name: flink-history-server
  namespace: flink-yarn
data:
  config.yaml: |
    historyserver.archive.fs.dir: hdfs:///flink-history
    historyserver.web.address: 0.0.0.0
    historyserver.web.port: 8082
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: flink-history-server
  namespace: flink-yarn
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: flink-history-server}
  template:
    metadata:
      labels: {app.kubernetes.io/name: flink-history-server}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65534
        runAsGroup: 65534
        fsGroup: 65534
        seccompProfile: {type: RuntimeDefault}
      initContainers:
        # Flink's image has no Hadoop.
        - name: hadoop
          image: flink-yarn-operator:0.1.0
          command: [cp, -rL, /opt/flink-yarn-operator/hadoop, /opt/flink-yarn-operator/ext, /tmp/]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      containers:
        - name: history-server
          image: flink:2.3.0-java17
          command:
            - java
            - -Dlog4j.configurationFile=/opt/flink/conf/log4j-cli.properties
            - -Dlog.file=/tmp/history-server.log
            - -cp
            - /opt/flink/lib/*:/tmp/ext/*:/tmp/hadoop/*
            - org.apache.flink.runtime.webmonitor.history.HistoryServer
            - --configDir
            - /etc/history-server
          env:
            - {name: HADOOP_CONF_DIR, value: /etc/hadoop/conf}
            - {name: HADOOP_USER_NAME, value: flink}
          ports:
            - {name: web, containerPort: 8082}
          readinessProbe:
            httpGet: {path: /config, port: web}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          resources:
            requests: {cpu: 100m, memory: 1Gi}
            limits: {memory: 1Gi}
          volumeMounts:
            - {name: config, mountPath: /etc/history-server, readOnly: true}
            - {name: hadoop, mountPath: /etc/hadoop/conf, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap:
            name: flink-history-server
        - name: hadoop
          configMap:
            name: hadoop-conf
        - name: tmp
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: flink-history-server
  namespace: flink-yarn
spec:
  selector: {app.kubernetes.io/name: flink-history-server}
  ports:
    - {name: web, port: 8082, targetPort: web}
