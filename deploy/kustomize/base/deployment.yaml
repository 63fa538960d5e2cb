apiVersion: apps/v1
kind: Deployment
metadata:
  name: flink-yarn-operator
  namespace: flink-yarn
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: flink-yarn-operator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: flink-yarn-operator}
    spec:
      serviceAccountName: flink-yarn-operator
      securityContext:
        runAsNonRoot: true
        runAsUser: 65534
        runAsGroup: 65534
        fsGroup: 65534
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: operator
          image: flink-yarn-operator:0.1.0
          args:
            - run
            - --config=/etc/flink-yarn/config/operator.yaml
            - --lease=flink-yarn/flink-yarn-operator
            - --listen=:8080
          env:
            - {name: JAVA_OPTS, value: -Xmx512m}
            - {name: HADOOP_USER_NAME, value: flink}
          ports:
            - {name: metrics, containerPort: 8080}
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            initialDelaySeconds: 20
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          resources:
            requests: {cpu: 250m, memory: 1Gi}
            limits: {cpu: "2", memory: 1Gi}
          volumeMounts:
            - {name: config, mountPath: /etc/flink-yarn/config, readOnly: true}
            - {name: hadoop, mountPath: /etc/hadoop/conf, readOnly: true}
            - {name: keytabs, mountPath: /etc/flink-yarn/keytabs, readOnly: true}
            - {name: distributions, mountPath: /opt/distributions, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: flink-yarn-operator}
        - name: hadoop
          configMap: {name: hadoop-conf}
        - name: keytabs
          secret: {secretName: flink-yarn-keytabs, optional: true, defaultMode: 288}
        - name: distributions
          emptyDir: {}
        - name: tmp
          emptyDir: {sizeLimit: 12Gi}
