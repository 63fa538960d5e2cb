package io.flinkyarn.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import io.fabric8.crd.generator.annotation.SchemaFrom;
import io.flinkyarn.api.ledger.Ledger;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the operator has seen and done. */
@RecordBuilder
@RecordBuilder.Options(addClassRetainedGenerated = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@JsonIgnoreProperties(ignoreUnknown = true)
public record FlinkApplicationStatus(
    @JsonPropertyDescription("Where the resource is in its life, in one word.")
        @Nullable Phase phase,
    @JsonPropertyDescription("The generation of the spec that this status describes.")
        @Nullable Long observedGeneration,
    @JsonPropertyDescription(
            "Ready, Reconciling and Stalled; and Healthy, of a stream that has passed its trial.")
        @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<Condition> conditions,
    @JsonPropertyDescription("The YARN application that runs the job, or ran it last.")
        @Nullable YarnStatus yarn,
    @JsonPropertyDescription("Its Flink jobs; of a session, those that have not ended.")
        @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<JobStatus> jobs,
    @JsonPropertyDescription("How many TaskManagers the job needs and has.")
        @Nullable TaskManagers taskManagers,
    @JsonPropertyDescription("The task slots of a session.") @Nullable Slots slots,
    @JsonPropertyDescription(
            "The savepoint or checkpoint that the job started from; absent if it started empty.")
        @Nullable String restoredFrom,
    @JsonPropertyDescription(
            "The newest completed checkpoint. It is refreshed about once a minute; less often where"
                + " one operator has more than 1,000 applications.")
        @Nullable Snapshot lastCheckpoint,
    @JsonPropertyDescription("The newest completed savepoint.") @Nullable Snapshot lastSavepoint,
    @JsonPropertyDescription("What the operator is doing, or did last.")
        @Nullable Action lastAction,
    @JsonPropertyDescription("The latest failures, newest first.")
        @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<Failure> exceptions,
    @JsonPropertyDescription("What may go wrong later with the revision that runs.")
        @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<String> warnings,
    @JsonPropertyDescription("The latest deployments, newest first.")
        @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<HistoryEntry> history,
    @JsonPropertyDescription(
            "The operator's own bookkeeping, of which the state folder holds a copy. It is not an"
                + " interface: do not read or edit it.")
        @SchemaFrom(type = JsonNode.class)
        @JsonSerialize(using = LedgerText.Writer.class)
        @JsonDeserialize(using = LedgerText.Reader.class)
        @Nullable Ledger ledger,
    @JsonPropertyDescription("The latest changes of parallelism in the running job, newest first.")
        @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<Rescaling> rescales,
    @JsonPropertyDescription(
            "The autoscaler's decision, and the figures behind it. They are refreshed as"
                + " lastCheckpoint is.")
        @Nullable AutoscalerStatus autoscaler,
    @JsonPropertyDescription("How the job's checkpoints go. It is refreshed as lastCheckpoint is.")
        @Nullable CheckpointsStatus checkpoints,
    @JsonPropertyDescription("How hard the job works. It is refreshed as lastCheckpoint is.")
        @Nullable LoadStatus load,
    @JsonPropertyDescription("The next run of a job with a schedule, and the latest ones.")
        @Nullable ScheduleStatus schedule)
    implements FlinkApplicationStatusBuilder.With {

  /** Of a job without a schedule, whose load is not known. */
  public FlinkApplicationStatus(
      @Nullable Phase phase,
      @Nullable Long observedGeneration,
      List<Condition> conditions,
      @Nullable YarnStatus yarn,
      List<JobStatus> jobs,
      @Nullable TaskManagers taskManagers,
      @Nullable Slots slots,
      @Nullable String restoredFrom,
      @Nullable Snapshot lastCheckpoint,
      @Nullable Snapshot lastSavepoint,
      @Nullable Action lastAction,
      List<Failure> exceptions,
      List<String> warnings,
      List<HistoryEntry> history,
      @Nullable Ledger ledger,
      List<Rescaling> rescales,
      @Nullable AutoscalerStatus autoscaler,
      @Nullable CheckpointsStatus checkpoints) {
    this(
        phase,
        observedGeneration,
        conditions,
        yarn,
        jobs,
        taskManagers,
        slots,
        restoredFrom,
        lastCheckpoint,
        lastSavepoint,
        lastAction,
        exceptions,
        warnings,
        history,
        ledger,
        rescales,
        autoscaler,
        checkpoints,
        null,
        null);
  }

  /** Of a job that has never been rescaled. */
  public FlinkApplicationStatus(
      @Nullable Phase phase,
      @Nullable Long observedGeneration,
      List<Condition> conditions,
      @Nullable YarnStatus yarn,
      List<JobStatus> jobs,
      @Nullable TaskManagers taskManagers,
      @Nullable Slots slots,
      @Nullable String restoredFrom,
      @Nullable Snapshot lastCheckpoint,
      @Nullable Snapshot lastSavepoint,
      @Nullable Action lastAction,
      List<Failure> exceptions,
      List<String> warnings,
      List<HistoryEntry> history,
      @Nullable Ledger ledger) {
    this(
        phase,
        observedGeneration,
        conditions,
        yarn,
        jobs,
        taskManagers,
        slots,
        restoredFrom,
        lastCheckpoint,
        lastSavepoint,
        lastAction,
        exceptions,
        warnings,
        history,
        ledger,
        List.of(),
        null,
        null);
  }

  /** The status of a resource that the operator has not seen. */
  public static final FlinkApplicationStatus BLANK =
      FlinkApplicationStatusBuilder.builder()
          .conditions(List.of())
          .jobs(List.of())
          .exceptions(List.of())
          .warnings(List.of())
          .history(List.of())
          .rescales(List.of())
          .build();

  /** Whether the condition of this type is True. */
  public boolean holds(String type) {
    return conditions.stream()
        .anyMatch(each -> each.type().equals(type) && each.status().equals("True"));
  }

  /** The application as YARN reports it. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record YarnStatus(
      @JsonPropertyDescription("YARN's id of the application.") String applicationId,
      @JsonPropertyDescription(
              "YARN's state of the application, or UNKNOWN while YARN does not say.")
          String state,
      @JsonPropertyDescription("The queue that YARN really used.") @Nullable String queue,
      @JsonPropertyDescription("The Hadoop user that the application runs as.")
          @Nullable String user,
      @JsonPropertyDescription("Flink's web UI, through YARN's proxy.")
          @Nullable String trackingURL,
      @JsonPropertyDescription("Which of YARN's attempts the JobManager is, from 1.")
          @Nullable Integer attempt,
      @JsonPropertyDescription(
              "The JobManager's logs on its node, which leads on to the log server once they are"
                  + " aggregated.")
          @Nullable String logsURL) {
    public boolean ended() {
      return List.of("FINISHED", "FAILED", "KILLED").contains(state);
    }
  }

  /** A job as its JobManager reports it. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record JobStatus(
      @JsonPropertyDescription("Flink's id of the job.") String id,
      @JsonPropertyDescription("The job's name.") String name,
      @JsonPropertyDescription(
              "Flink's state of the job, or UNKNOWN while its JobManager does not say.")
          String state,
      @JsonPropertyDescription(
              "How often Flink has restarted the job's tasks in this deployment. A session does not"
                  + " say.")
          @Nullable Integer restarts) {}

  /** TaskManagers needed and present. */
  public record TaskManagers(
      @JsonPropertyDescription(
              "The slots that the job needs, divided by the slots of a TaskManager and rounded up.")
          int expected,
      @JsonPropertyDescription("The TaskManagers that have registered with the JobManager.")
          int registered) {}

  /** The task slots of all registered TaskManagers. */
  public record Slots(
      @JsonPropertyDescription("How many there are.") int total,
      @JsonPropertyDescription("How many no job uses.") int free) {}

  /** A savepoint or checkpoint. */
  public record Snapshot(
      @JsonPropertyDescription("Its folder.") String path,
      @JsonPropertyDescription("When it completed.") Instant time) {}

  /** One deployment, past or present. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record HistoryEntry(
      @JsonPropertyDescription("The generation of the spec that the revision was made from.")
          long generation,
      @JsonPropertyDescription("The jar's SHA-256.") String jarDigest,
      @JsonPropertyDescription("YARN's id of the application.") String applicationId,
      @JsonPropertyDescription(
              "Starting, Running or Stable while it lives; then Stopped, Cancelled, Finished,"
                  + " Failed, Abandoned or Unknown.")
          String outcome,
      @JsonPropertyDescription("Flink's id of the job, where that ran in a session.")
          @Nullable String jobId) {}
}
