package io.flinkyarn.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a person asks for. */
@RecordBuilder
@RecordBuilder.Options(addClassRetainedGenerated = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
    value =
        "!(has(self.job.multipleJobs) && self.job.multipleJobs) || !(has(self.savepoints) ||"
            + " has(self.adopt))",
    message = "savepoints and adopt are for one job; remove them, or job.multipleJobs")
@ValidationRule(
    value = "!(has(self.job.multipleJobs) && self.job.multipleJobs && has(self.autoscaler))",
    message = "autoscaler is for one job; remove it, or job.multipleJobs")
@ValidationRule(
    value =
        "!has(self.schedule) || !(has(self.adopt) || has(self.autoscaler) || has(self.savepoints))",
    message =
        "schedule is for a batch job, and adopt, autoscaler and savepoints are for a stream; for"
            + " regular savepoints set savepoints.schedule")
public record FlinkApplicationSpec(
    @JsonPropertyDescription(
            "A cluster in the operator's config; by default its default cluster. It is fixed at the"
                + " first start.")
        @Size(min = 1, max = 63)
        @Nullable String cluster,
    @JsonPropertyDescription(
            "A distribution in the operator's config, quoted: \"2.3\", \"2.3.0\" or v2_3. By"
                + " default its default version.")
        @Size(min = 1, max = 63)
        @Nullable String flinkVersion,
    @JsonPropertyDescription("Where and under what name the application runs on YARN.")
        @Nullable YarnSpec yarn,
    @JsonPropertyDescription("The size of the JobManager's container.")
        @Nullable JobManagerSpec jobManager,
    @JsonPropertyDescription("The size of each TaskManager's container.")
        @Nullable TaskManagerSpec taskManager,
    @JsonPropertyDescription(
            "Flink options on top of the distribution's own. Keys are flat or nested; values are"
                + " strings, numbers, booleans or lists.")
        @Nullable Map<String, Object> flinkConfiguration,
    @JsonPropertyDescription(
            "Flink options whose values are in Secrets of this namespace. They are read at each"
                + " deploy, and never appear in status or events.")
        @Size(max = Limits.SECRET_OPTIONS)
        @Nullable List<SecretOption> flinkConfigurationFrom,
    @JsonPropertyDescription(
            "The containers' logging in place of the distribution's: the content of"
                + " log4j.properties or of logback.xml, under that name.")
        @Nullable Map<String, String> logConfiguration,
    @JsonPropertyDescription("Variables in every container.") @Size(max = Limits.VARIABLES)
        @Nullable List<EnvVar> env,
    @JsonPropertyDescription(
            "Files, archives and library jars for every container. They are copied at each deploy.")
        @Nullable ShipSpec ship,
    @JsonPropertyDescription(
            "The job's own Kerberos login. Without one it runs on delegation tokens, which expire.")
        @Nullable KerberosSpec kerberos,
    @JsonPropertyDescription("The program, and what state it starts from.") @Required JobSpec job,
    @JsonPropertyDescription("Change it to redeploy, reading the jar again.")
        @Nullable Long restartNonce,
    @JsonPropertyDescription(
            "How an upgrade passes the stream on. warm starts the new application before the old"
                + " job stops, cold after it; auto (the default) is warm where the queue has room"
                + " for both.")
        @Nullable Handover handover,
    @JsonPropertyDescription(
            "When a new revision counts as stable, and what happens if it never does.")
        @Nullable RollbackSpec rollback,
    @JsonPropertyDescription("What happens when the application fails or is killed.")
        @Nullable RestartSpec restart,
    @JsonPropertyDescription("How savepoints are taken, and on what schedule.")
        @Nullable SavepointsSpec savepoints,
    @JsonPropertyDescription(
            "What deleting the resource does to the job: stop it with a savepoint (the default),"
                + " cancel it, or orphan it to run on. It can be changed after the delete began.")
        @Nullable DeletePolicy deletePolicy,
    @JsonPropertyDescription(
            "The YARN id of a running application that this resource is to take over without a"
                + " restart. It counts only at the first start.")
        @Pattern(Role.APPLICATION_ID)
        @Nullable String adopt,
    @JsonPropertyDescription(
            "Has the job's parallelism follow its load. job.parallelism is then only what it starts"
                + " with.")
        @Nullable AutoscalerSpec autoscaler,
    @JsonPropertyDescription(
            "Has a batch job run at set times, and only then. An edit counts from the next run on.")
        @Nullable ScheduleSpec schedule)
    implements FlinkApplicationSpecBuilder.With {

  /** One without a schedule. */
  public FlinkApplicationSpec(
      @Nullable String cluster,
      @Nullable String flinkVersion,
      @Nullable YarnSpec yarn,
      @Nullable JobManagerSpec jobManager,
      @Nullable TaskManagerSpec taskManager,
      @Nullable Map<String, Object> flinkConfiguration,
      @Nullable List<SecretOption> flinkConfigurationFrom,
      @Nullable Map<String, String> logConfiguration,
      @Nullable List<EnvVar> env,
      @Nullable ShipSpec ship,
      @Nullable KerberosSpec kerberos,
      JobSpec job,
      @Nullable Long restartNonce,
      @Nullable Handover handover,
      @Nullable RollbackSpec rollback,
      @Nullable RestartSpec restart,
      @Nullable SavepointsSpec savepoints,
      @Nullable DeletePolicy deletePolicy,
      @Nullable String adopt,
      @Nullable AutoscalerSpec autoscaler) {
    this(
        cluster,
        flinkVersion,
        yarn,
        jobManager,
        taskManager,
        flinkConfiguration,
        flinkConfigurationFrom,
        logConfiguration,
        env,
        ship,
        kerberos,
        job,
        restartNonce,
        handover,
        rollback,
        restart,
        savepoints,
        deletePolicy,
        adopt,
        autoscaler,
        null);
  }

  /** One without an autoscaler. */
  public FlinkApplicationSpec(
      @Nullable String cluster,
      @Nullable String flinkVersion,
      @Nullable YarnSpec yarn,
      @Nullable JobManagerSpec jobManager,
      @Nullable TaskManagerSpec taskManager,
      @Nullable Map<String, Object> flinkConfiguration,
      @Nullable List<SecretOption> flinkConfigurationFrom,
      @Nullable Map<String, String> logConfiguration,
      @Nullable List<EnvVar> env,
      @Nullable ShipSpec ship,
      @Nullable KerberosSpec kerberos,
      JobSpec job,
      @Nullable Long restartNonce,
      @Nullable Handover handover,
      @Nullable RollbackSpec rollback,
      @Nullable RestartSpec restart,
      @Nullable SavepointsSpec savepoints,
      @Nullable DeletePolicy deletePolicy,
      @Nullable String adopt) {
    this(
        cluster,
        flinkVersion,
        yarn,
        jobManager,
        taskManager,
        flinkConfiguration,
        flinkConfigurationFrom,
        logConfiguration,
        env,
        ship,
        kerberos,
        job,
        restartNonce,
        handover,
        rollback,
        restart,
        savepoints,
        deletePolicy,
        adopt,
        null);
  }

  /** How an upgrade passes the stream from the old job to the new one. */
  public enum Handover {
    @JsonProperty("auto")
    AUTO,
    @JsonProperty("warm")
    WARM,
    @JsonProperty("cold")
    COLD
  }

  /** What deleting the resource does to its job. */
  public enum DeletePolicy {
    @JsonProperty("savepoint")
    SAVEPOINT,
    @JsonProperty("cancel")
    CANCEL,
    @JsonProperty("orphan")
    ORPHAN
  }
}
