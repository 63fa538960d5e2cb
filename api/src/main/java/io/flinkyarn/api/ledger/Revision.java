package io.flinkyarn.api.ledger;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An immutable copy of a resolved spec and its jar, and what the lifecycle must know about it. A
 * rescale keeps the copy, and changes only the sizing and the manifest that the revision stands
 * for.
 *
 * @param id the name of its folder: its number, a dash and a digest of its content
 * @param fingerprint identifies the spec that it was made from
 * @param flinkVersion the distribution's full version, such as 2.3.0
 * @param queue absent where YARN picks one
 * @param parallelism as configured; the job's code may differ
 * @param slots in each TaskManager
 * @param checkpointDir as configured; each job writes under its own id there
 * @param archiveDir where the spec has JobManagers archive ended jobs, if it does
 * @param highAvailability present if another JobManager can take the job over
 * @param restTls its JobManagers speak HTTPS
 * @param secrets it holds values that nothing may quote
 * @param warnings what may go wrong with it later
 * @param form absent for one job in an application of its own
 * @param session the resource that a session job runs in
 * @param attachedTo the application of a session that somebody else owns
 * @param checksState its launcher checks state, and follows SQL operators whose ids have changed
 * @param leaseMillis how long its containers run on without word that they may; 0 if for ever
 * @param elastic it is one job under Flink's adaptive scheduler
 * @param sizing what its job starts with, in place of the parallelism in its files
 * @param folder where its files are, if its spec is kept with them
 */
@RecordBuilder
@RecordBuilder.Options(addClassRetainedGenerated = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Revision(
    String id,
    String fingerprint,
    long generation,
    String jarDigest,
    String flinkVersion,
    @Nullable String queue,
    Size jobManager,
    Size taskManager,
    int parallelism,
    int slots,
    String checkpointDir,
    String savepointDir,
    @Nullable String archiveDir,
    @Nullable HighAvailability highAvailability,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean restTls,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean secrets,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<String> warnings,
    @Nullable Form form,
    @Nullable String session,
    @Nullable String attachedTo,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean checksState,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) long leaseMillis,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean elastic,
    @Nullable Sizing sizing,
    @Nullable String folder)
    implements RevisionBuilder.With {

  /** One whose containers hold no lease. */
  public Revision(
      String id,
      String fingerprint,
      long generation,
      String jarDigest,
      String flinkVersion,
      @Nullable String queue,
      Size jobManager,
      Size taskManager,
      int parallelism,
      int slots,
      String checkpointDir,
      String savepointDir,
      @Nullable String archiveDir,
      @Nullable HighAvailability highAvailability,
      boolean restTls,
      boolean secrets,
      List<String> warnings,
      @Nullable Form form,
      @Nullable String session,
      @Nullable String attachedTo,
      boolean checksState) {
    this(
        id,
        fingerprint,
        generation,
        jarDigest,
        flinkVersion,
        queue,
        jobManager,
        taskManager,
        parallelism,
        slots,
        checkpointDir,
        savepointDir,
        archiveDir,
        highAvailability,
        restTls,
        secrets,
        warnings,
        form,
        session,
        attachedTo,
        checksState,
        0,
        false,
        null,
        null);
  }

  /** One whose launcher checks no state. */
  public Revision(
      String id,
      String fingerprint,
      long generation,
      String jarDigest,
      String flinkVersion,
      @Nullable String queue,
      Size jobManager,
      Size taskManager,
      int parallelism,
      int slots,
      String checkpointDir,
      String savepointDir,
      @Nullable String archiveDir,
      @Nullable HighAvailability highAvailability,
      boolean restTls,
      boolean secrets,
      List<String> warnings,
      @Nullable Form form,
      @Nullable String session,
      @Nullable String attachedTo) {
    this(
        id,
        fingerprint,
        generation,
        jarDigest,
        flinkVersion,
        queue,
        jobManager,
        taskManager,
        parallelism,
        slots,
        checkpointDir,
        savepointDir,
        archiveDir,
        highAvailability,
        restTls,
        secrets,
        warnings,
        form,
        session,
        attachedTo,
        false);
  }

  /** One with none of the optional features. */
  public Revision(
      String id,
      String fingerprint,
      long generation,
      String jarDigest,
      String flinkVersion,
      @Nullable String queue,
      Size jobManager,
      Size taskManager,
      int parallelism,
      int slots,
      String checkpointDir,
      String savepointDir,
      @Nullable String archiveDir) {
    this(
        id,
        fingerprint,
        generation,
        jarDigest,
        flinkVersion,
        queue,
        jobManager,
        taskManager,
        parallelism,
        slots,
        checkpointDir,
        savepointDir,
        archiveDir,
        null,
        false,
        false,
        List.of(),
        null,
        null,
        null);
  }

  /** What a revision runs, if that is not one job in an application of its own. */
  public enum Form {
    /** An application whose {@code main} may start any number of jobs. */
    SEVERAL_JOBS,
    /**
     * A session. Its parallelism is the slots that it keeps, and its checkpoint folder holds the
     * archives of its jobs.
     */
    SESSION,
    /** A job in a session. */
    SESSION_JOB
  }

  public boolean is(Form wanted) {
    return form == wanted;
  }

  /** Whether its JobManager is watched and ended as a whole, and not one job of it. */
  public boolean whole() {
    return is(Form.SEVERAL_JOBS) || is(Form.SESSION);
  }

  /** An amount of YARN's resources. For a container, it is what YARN will really allocate. */
  public record Size(long memoryMiB, int cores) {
    public Size plus(Size other) {
      return new Size(memoryMiB + other.memoryMiB, cores + other.cores);
    }

    /** The lesser of each part. */
    public Size atMost(Size limit) {
      return new Size(Math.min(memoryMiB, limit.memoryMiB), Math.min(cores, limit.cores));
    }

    /** How many containers of this size fit in a room. */
    public int timesIn(Size room) {
      return (int)
          Math.min(room.memoryMiB / Math.max(1, memoryMiB), room.cores / Math.max(1, cores));
    }

    public boolean fitsIn(Size room) {
      return memoryMiB <= room.memoryMiB && cores <= room.cores;
    }
  }

  /** Of its JobManager and the TaskManagers for so many slots. */
  public Size sizeFor(int slotsNeeded) {
    int count = taskManagersFor(slotsNeeded);
    return jobManager.plus(new Size(count * taskManager.memoryMiB(), count * taskManager.cores()));
  }

  /** The TaskManagers that it takes to offer so many slots. */
  public int taskManagersFor(int slotsNeeded) {
    return (slotsNeeded + slots - 1) / slots;
  }

  /** The slots that its job needs, as far as can be told before its {@code main} has run. */
  public int slotsExpected() {
    return sizing == null ? parallelism : sizing.slots();
  }
}
