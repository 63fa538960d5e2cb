package io.flinkyarn.api.ledger;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import io.flinkyarn.api.Action;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.Provenance;
import io.flinkyarn.api.SavepointCause;
import io.flinkyarn.api.Workload;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that the operator must remember about a resource.
 *
 * @param format the version of this layout
 * @param serial rises by one with each change, which tells the newer of two copies
 * @param cluster pinned at the first start
 * @param closed the resource was deleted and its job ended
 * @param revisions the highest revision number given out
 * @param deployments the highest deployment number given out
 * @param candidate the newest edit, checked and copied but not yet running
 * @param current the only deployment that may process data; it stays here after it has ended
 * @param next the one that is to follow, which may wait at the gate but never processes data
 * @param parked why no job runs, where the manifest asked for that
 * @param restarts restarts since a deployment was last stable
 * @param downSince when the last job that ran was asked to stop, or was found dead
 * @param actionAttempt identifies the manifest that the action was begun for
 * @param unpublished savepoints that have no {@code FlinkSavepoint} yet
 * @param swept identifies the last sweep of the resource's folder
 * @param owner the kind, namespace and name of its resource; absent in what an older release wrote
 * @param rollbackStandby waits at the gate in case the new revision fails its trial
 * @param scaling absent until the first rescale
 * @param past the revisions that were current last, the present one first
 * @param timetable present while the manifest has a schedule
 * @param lostSubmissions how many of the latest submissions never arrived
 */
@RecordBuilder
@RecordBuilder.Options(addClassRetainedGenerated = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Ledger(
    int format,
    long serial,
    String cluster,
    boolean closed,
    int revisions,
    int deployments,
    @Nullable Candidate candidate,
    @Nullable Deployment current,
    @Nullable Deployment next,
    List<Leftover> leftovers,
    Line line,
    @Nullable Rejection rejection,
    JobSpec.@Nullable State parked,
    int restarts,
    @Nullable Instant downSince,
    @Nullable Action action,
    @Nullable String actionAttempt,
    List<FlinkApplicationStatus.HistoryEntry> history,
    @Nullable FinalSavepoint lastSavepoint,
    List<FinalSavepoint> unpublished,
    @Nullable String swept,
    @Nullable String owner,
    @Nullable Deployment rollbackStandby,
    @Nullable Scaling scaling,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<PastRevision> past,
    @Nullable Timetable timetable,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) int lostSubmissions)
    implements LedgerBuilder.With {

  /** One without a schedule. */
  public Ledger(
      int format,
      long serial,
      String cluster,
      boolean closed,
      int revisions,
      int deployments,
      @Nullable Candidate candidate,
      @Nullable Deployment current,
      @Nullable Deployment next,
      List<Leftover> leftovers,
      Line line,
      @Nullable Rejection rejection,
      JobSpec.@Nullable State parked,
      int restarts,
      @Nullable Instant downSince,
      @Nullable Action action,
      @Nullable String actionAttempt,
      List<FlinkApplicationStatus.HistoryEntry> history,
      @Nullable FinalSavepoint lastSavepoint,
      List<FinalSavepoint> unpublished,
      @Nullable String swept,
      @Nullable String owner,
      @Nullable Deployment rollbackStandby,
      @Nullable Scaling scaling,
      List<PastRevision> past) {
    this(
        format,
        serial,
        cluster,
        closed,
        revisions,
        deployments,
        candidate,
        current,
        next,
        leftovers,
        line,
        rejection,
        parked,
        restarts,
        downSince,
        action,
        actionAttempt,
        history,
        lastSavepoint,
        unpublished,
        swept,
        owner,
        rollbackStandby,
        scaling,
        past,
        null,
        0);
  }

  /** One whose job has never been rescaled, and that lists no past revisions. */
  public Ledger(
      int format,
      long serial,
      String cluster,
      boolean closed,
      int revisions,
      int deployments,
      @Nullable Candidate candidate,
      @Nullable Deployment current,
      @Nullable Deployment next,
      List<Leftover> leftovers,
      Line line,
      @Nullable Rejection rejection,
      JobSpec.@Nullable State parked,
      int restarts,
      @Nullable Instant downSince,
      @Nullable Action action,
      @Nullable String actionAttempt,
      List<FlinkApplicationStatus.HistoryEntry> history,
      @Nullable FinalSavepoint lastSavepoint,
      List<FinalSavepoint> unpublished,
      @Nullable String swept,
      @Nullable String owner,
      @Nullable Deployment rollbackStandby) {
    this(
        format,
        serial,
        cluster,
        closed,
        revisions,
        deployments,
        candidate,
        current,
        next,
        leftovers,
        line,
        rejection,
        parked,
        restarts,
        downSince,
        action,
        actionAttempt,
        history,
        lastSavepoint,
        unpublished,
        swept,
        owner,
        rollbackStandby,
        null,
        List.of());
  }

  public static final int FORMAT = 1;

  /** One that names no owner. */
  public Ledger(
      int format,
      long serial,
      String cluster,
      boolean closed,
      int revisions,
      int deployments,
      @Nullable Candidate candidate,
      @Nullable Deployment current,
      @Nullable Deployment next,
      List<Leftover> leftovers,
      Line line,
      @Nullable Rejection rejection,
      JobSpec.@Nullable State parked,
      int restarts,
      @Nullable Instant downSince,
      @Nullable Action action,
      @Nullable String actionAttempt,
      List<FlinkApplicationStatus.HistoryEntry> history,
      @Nullable FinalSavepoint lastSavepoint,
      List<FinalSavepoint> unpublished,
      @Nullable String swept) {
    this(
        format,
        serial,
        cluster,
        closed,
        revisions,
        deployments,
        candidate,
        current,
        next,
        leftovers,
        line,
        rejection,
        parked,
        restarts,
        downSince,
        action,
        actionAttempt,
        history,
        lastSavepoint,
        unpublished,
        swept,
        null,
        null);
  }

  /** Whether it was written for another resource, and came to this one with a copy of a status. */
  public boolean belongsToAnother(Workload.Key resource) {
    return owner != null && !owner.equals(resource.toString());
  }

  /** The ledger of a resource that has done nothing yet. */
  public static Ledger blank(String cluster) {
    return LedgerBuilder.builder()
        .format(FORMAT)
        .cluster(cluster)
        .leftovers(List.of())
        .line(Line.UNSTARTED)
        .history(List.of())
        .past(List.of())
        .unpublished(List.of())
        .build();
  }

  /** Whether it names a job that may run, or whose state is to be carried on. */
  public boolean hasJob() {
    return !closed && (current != null || next != null);
  }

  /** The current deployment, and those that wait beside it. */
  public Stream<Deployment> allDeployments() {
    return Stream.of(current, next, rollbackStandby).filter(Objects::nonNull);
  }

  /** The sessions that its job runs in, or may come to. */
  public Stream<String> sessions() {
    Line.Fallback fallback = line.fallback();
    return Stream.of(
            current == null ? null : current.revision(),
            next == null ? null : next.revision(),
            fallback == null ? null : fallback.revision())
        .filter(Objects::nonNull)
        .map(Revision::session)
        .filter(Objects::nonNull);
  }

  /**
   * A revision that waits to be deployed.
   *
   * @param attempt identifies the manifest that it was checked for
   * @param coldBecause why a warm handover was given up
   * @param checked no more is to be done to check its state before a cold handover
   * @param coldRollback no standby is to be started for its rollback
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  @RecordBuilder
  @RecordBuilder.Options(addClassRetainedGenerated = true)
  public record Candidate(
      Revision revision,
      String attempt,
      @Nullable String coldBecause,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean checked,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean coldRollback)
      implements LedgerCandidateBuilder.With {
    public Candidate(Revision revision, String attempt, @Nullable String coldBecause) {
      this(revision, attempt, coldBecause, false, false);
    }
  }

  /**
   * A manifest that could not be carried out.
   *
   * @param attempt identifies the manifest
   * @param count how often it has been tried
   * @param retryAt when to try again; absent where only an edit helps
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Rejection(
      String attempt, String reason, String message, int count, @Nullable Instant retryAt) {}

  /** The savepoint with which a job was stopped. */
  public record FinalSavepoint(
      String path,
      Instant time,
      SavepointCause cause,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Provenance writtenBy) {

    /** One whose origin is not known. */
    public FinalSavepoint(String path, Instant time, SavepointCause cause) {
      this(path, time, cause, null);
    }
  }

  /**
   * What an ended deployment has left to be removed.
   *
   * @param address its JobManager, if that may still be up
   * @param checkpoints its checkpoint folder, which outlives the application
   * @param holdsState that folder has a checkpoint which a successor may still need
   * @param disposed the application, its staging folder and its HA data are gone
   * @param spared the application is another's, and stays
   * @param adopted no other resource may adopt its job until it is disposed of
   * @param shared a successor may have gone on using files in its checkpoint folder
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  @RecordBuilder
  @RecordBuilder.Options(addClassRetainedGenerated = true)
  public record Leftover(
      int number,
      String applicationId,
      String jobId,
      @Nullable String address,
      @Nullable String checkpoints,
      boolean holdsState,
      boolean disposed,
      @Nullable HighAvailability highAvailability,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean spared,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean adopted,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean shared)
      implements LedgerLeftoverBuilder.With {

    /** One whose files no successor uses. */
    public Leftover(
        int number,
        String applicationId,
        String jobId,
        @Nullable String address,
        @Nullable String checkpoints,
        boolean holdsState,
        boolean disposed,
        @Nullable HighAvailability highAvailability,
        boolean spared,
        boolean adopted) {
      this(
          number,
          applicationId,
          jobId,
          address,
          checkpoints,
          holdsState,
          disposed,
          highAvailability,
          spared,
          adopted,
          false);
    }
  }
}
