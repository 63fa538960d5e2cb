package io.flinkyarn.api.ledger;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.flinkyarn.api.Action;
import io.flinkyarn.api.SavepointCause;
import io.flinkyarn.api.SavepointFormat;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One launch of a revision: one YARN application, one Flink job.
 *
 * @param attempt identifies the manifest that it was launched for
 * @param warm launched as a standby, which waits at the gate
 * @param start absent until it is allowed to process data
 * @param predecessor the number of the deployment that it took over from
 * @param address the JobManager's REST endpoint, as host and port; after {@code https://} if it has
 *     TLS
 * @param master the newest of YARN's attempts whose JobManager has been seen
 * @param program what its launcher found at {@code execute()}
 * @param committed it has been seen to complete a checkpoint
 * @param stops how many stops it has been asked for
 * @param stop the stop whose outcome is not known yet
 */
@RecordBuilder
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Deployment(
    int number,
    Revision revision,
    Action.Type purpose,
    String attempt,
    String applicationId,
    String jobId,
    @Nullable Integer priority,
    boolean warm,
    @Nullable Start start,
    @Nullable Integer predecessor,
    Stage stage,
    @Nullable String address,
    @Nullable Master master,
    @Nullable Program program,
    boolean committed,
    int stops,
    @Nullable Stop stop,
    @Nullable End end)
    implements DeploymentBuilder.With {

  /** How far a deployment has come. It never goes back. */
  public enum Stage {
    /** It has its ids; YARN may or may not have heard of it. */
    RESERVED,
    /** YARN has accepted it. */
    SUBMITTED,
    /** A standby: it waits at the gate with all its TaskManagers. */
    PRIMED,
    /** All its tasks have run. */
    RUNNING,
    /** It has passed its trial. */
    STABLE
  }

  /**
   * A stop with a savepoint.
   *
   * @param folder used by this stop alone, so that its savepoint is found if the reply is lost
   */
  public record Stop(
      String triggerId,
      String folder,
      SavepointFormat format,
      SavepointCause cause,
      Instant time) {}

  /** One of an application's JobManagers, counted from 1. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Master(int attempt, @Nullable String logsUrl) {}

  /** Whether a JobManager that has not heard of its job's end could run the job again. */
  public boolean recoverable() {
    return revision.highAvailability() != null;
  }

  public boolean reached(Stage wanted) {
    return stage.compareTo(wanted) >= 0;
  }

  /** Whether it is proven to have ended, and its last state has been read. */
  public boolean settled() {
    return end != null && end.proof() == End.Proof.SETTLED;
  }

  /** The slots that its job needs, as far as is known. */
  public int slotsNeeded() {
    return program == null || program.opaque() ? revision.parallelism() : program.slots();
  }

  /** The folder of its {@code chk-N} folders, unless its code has put them out of sight. */
  public @Nullable String checkpointFolder() {
    String base = program == null ? revision.checkpointDir() : program.checkpointDir();
    return base == null ? null : base + "/" + jobId;
  }

  /** Where its savepoints go: the folder that its code names, else the configured one. */
  public String savepointDir() {
    return requireNonNullElse(
        program == null ? null : program.savepointDir(), revision.savepointDir());
  }

  /** Where its checkpoints go if its code has no say. */
  public String configuredCheckpointFolder() {
    return revision.checkpointDir() + "/" + jobId;
  }

  /** The folder under which each of its stops has a folder. */
  public String stopFolder() {
    return savepointDir() + "/stop-" + jobId;
  }
}
