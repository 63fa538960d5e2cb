<configuration>
  <include resource="logback-${FLINKYARN_LOG_FORMAT:-text}.xml"/>
  <logger name="io.flinkyarn" level="${FLINKYARN_LOG_LEVEL:-INFO}"/>
  <logger name="org.apache.hadoop.util.NativeCodeLoader" level="ERROR"/>
  <logger name="io.fabric8.kubernetes.client.dsl.internal.VersionUsageUtils" level="ERROR"/>
  <!-- These log a stack trace for each call that fails; the operator reports such a failure once. -->
  <logger name="org.apache.zookeeper" level="OFF"/>
  <logger name="org.apache.hadoop.ipc.Client" level="ERROR"/>
  <root level="WARN">
    <appender-ref ref="console"/>
  </root>
</configuration>
