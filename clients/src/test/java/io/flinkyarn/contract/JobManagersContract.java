package io.flinkyarn.contract;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.api.Digest;
import io.flinkyarn.api.Failure;
import io.flinkyarn.api.SavepointFormat;
import io.flinkyarn.flink.rest.JobArchive;
import io.flinkyarn.flink.rest.JobManagers;
import io.flinkyarn.flink.rest.JobManagers.SavepointRequest;
import io.flinkyarn.flink.rest.JobScaling;
import io.flinkyarn.hadoop.fs.Storage;
import io.flinkyarn.lifecycle.observation.JobLayout;
import io.flinkyarn.lifecycle.observation.JobManagerReport;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.observation.SavepointProgress;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** A real job takes long to start, so each test follows one through several steps. */
public abstract class JobManagersContract {
  private static final String OTHER_JOB = Digest.of("another job");

  public enum Kind {
    /** Checkpoints when asked, and in Flink 2.3 once at its start. */
    HEALTHY,
    /** Checkpoints all the time. */
    BUSY,
    /** Under the adaptive scheduler, with a slot to spare. */
    ELASTIC,
    FAILING_SAVEPOINTS,
    CRASH_LOOP,
    FAILING_TASKS,
    THROWING_MAIN
  }

  /** A job whose JobManager outlives it, and has these folders under {@code home}. */
  public record Job(String address, String id, String home) {
    public static final String CHECKPOINTS = "/checkpoints";
    public static final String ARCHIVE = "/archive";
  }

  private JobManagerReport last;

  protected abstract JobManagers jobManagers();

  protected abstract Storage storage();

  protected abstract Patience patience();

  /** Returns once the JobManager has registered. Its failures say "on purpose". */
  protected abstract Job start(Kind kind) throws Exception;

  @Test
  void aJobTakesSnapshotsStopsWithOneAndLeavesNoCheckpoint() throws Exception {
    Job job = start(Kind.HEALTHY);
    await(job, JobReport::allTasksUp);
    assertThat(last.taskManagers()).isEqualTo(1);
    assertThat(jobManagers().probe(job.address(), OTHER_JOB, last).get().job()).isNull();

    jobManagers().checkpoint(job.address(), job.id()).get();
    var first = await(job, seen -> seen.lastCheckpoint() != null).lastCheckpoint();
    CompletableFuture<Void> awaited = jobManagers().awaitCheckpoint(job.address(), job.id());
    patience().until(awaited::isDone, done -> done);
    awaited.get();

    String checkpoint = await(job, seen -> true).lastCheckpoint().path();
    assertThat(idOf(checkpoint)).isGreaterThan(idOf(first.path()));

    String savepoint = completed(savepoint(job, "first", false));
    assertThat(savepoint).startsWith(job.home() + "/first/savepoint-");
    assertThat(idInHeader(savepoint)).isGreaterThan(idOf(checkpoint));
    assertThat(completed(savepoint(job, "first", true))).as("the same id").isEqualTo(savepoint);

    String stop = completed(savepoint(job, "stop", true));
    JobReport end = await(job, JobReport::ended);
    assertThat(end.state()).isEqualTo(JobReport.FINISHED);
    assertThat(end.stopSavepoint()).isEqualTo(stop);
    assertThat(end.lastCheckpoint().path()).startsWith(checkpoints(job) + "/chk-");
    assertThat(end.restarts()).isZero();
    assertThat(completed(savepoint(job, "stop", true))).isEqualTo(stop);
    assertThat(savepoint(job, "late", true)).isInstanceOf(SavepointProgress.Failed.class);
    assertThat(archived(job)).isEqualTo(new JobArchive.Outcome(JobReport.FINISHED, stop, null));
    patience().until(() -> newestCheckpoint(job), newest -> newest == 0);
    jobManagers().cancel(job.address(), job.id()).get();
  }

  @Test
  void aCancelledJobNamesItsNewestCheckpointAndItsJobManagerStaysUntilShutDown() throws Exception {
    Job job = start(Kind.BUSY);
    JobReport running = await(job, seen -> seen.lastCheckpoint() != null);
    // By now a cache would be behind.
    long first = idOf(running.lastCheckpoint().path());
    patience().until(() -> newestCheckpoint(job), newest -> newest > first);

    jobManagers().cancel(job.address(), job.id()).get();

    JobReport end = await(job, JobReport::ended);
    assertThat(end.state()).isEqualTo(JobReport.CANCELED);
    assertThat(end.stopSavepoint()).isNull();
    assertThat(idInHeader(end.lastCheckpoint().path())).isEqualTo(newestCheckpoint(job));
    assertThat(archived(job)).isEqualTo(new JobArchive.Outcome(JobReport.CANCELED, null, null));

    jobManagers().shutDown(job.address(), OTHER_JOB).get();
    assertThat(jobManagers().probe(job.address(), job.id(), null).get().job()).isEqualTo(end);
    jobManagers().shutDown(job.address(), job.id()).get();
    patience().until(() -> probe(job), Optional::isEmpty);
  }

  @Test
  void aFailedStopSaysWhyAndTheJobRunsOn() throws Exception {
    Job job = start(Kind.FAILING_SAVEPOINTS);
    await(job, JobReport::allTasksUp);

    for (int i = 0; i < 2; i++) {
      Failure failure = ((SavepointProgress.Failed) savepoint(job, "stop", true)).failure();
      assertThat(failure.source()).isEqualTo(Failure.Source.SAVEPOINT);
      assertThat(failure.message()).contains("on purpose");
    }
    assertThat(await(job, seen -> seen.allTasksUp() && seen.restarts() == 1).stopSavepoint())
        .isNull();
  }

  @Test
  void eachFailoverIsARestartAndStaysTheSameFailure() throws Exception {
    Job job = start(Kind.CRASH_LOOP);

    JobReport earlier = await(job, seen -> seen.restarts() > 0);
    JobReport later = await(job, seen -> seen.restarts() > earlier.restarts());

    Failure failure = earlier.failures().get(0);
    assertThat(failure.source()).isEqualTo(Failure.Source.JOB);
    assertThat(failure.message()).contains("on purpose");
    assertThat(later.failures()).contains(failure);
    assertThat(later.failures().get(0).time()).isAfter(failure.time());
  }

  @Test
  void aFailedJobGivesItsRootCause() throws Exception {
    Job job = start(Kind.FAILING_TASKS);

    Failure failure = awaitFailure(job);

    JobArchive.Outcome archived = archived(job);
    // Now and then Flink records a coordinator's complaint instead, and only a log has the cause.
    boolean masked =
        String.valueOf(archived.failure().stackTrace()).contains("TaskNotRunningException");
    assertThat(archived)
        .isEqualTo(
            new JobArchive.Outcome(JobReport.FAILED, null, masked ? archived.failure() : failure));
    assertThat(archived.failure().message())
        .contains(masked ? "kubectl flinkyarn logs --taskmanager" : "on purpose");
  }

  /** Flink 1.20 does not archive such a job. */
  @Test
  void aThrowingMainIsAFailedJob() throws Exception {
    awaitFailure(start(Kind.THROWING_MAIN));
  }

  private Failure awaitFailure(Job job) throws Exception {
    JobReport end = await(job, JobReport::ended);

    assertThat(end.state()).isEqualTo(JobReport.FAILED);
    assertThat(end.restarts()).isZero();
    assertThat(end.lastCheckpoint()).isNull();
    Failure failure = end.failures().get(0);
    assertThat(failure.message()).startsWith("java.lang.").contains("on purpose");
    return failure;
  }

  protected JobReport await(Job job, Predicate<JobReport> wanted) throws Exception {
    return patience()
        .until(() -> probe(job).map(JobManagerReport::job), seen -> seen.filter(wanted).isPresent())
        .orElseThrow();
  }

  private Optional<JobManagerReport> probe(Job job) throws Exception {
    Optional<JobManagerReport> report =
        jobManagers()
            .probe(job.address(), job.id(), last)
            .handle((answer, error) -> Optional.ofNullable(answer))
            .get();
    last = report.orElse(last);
    return report;
  }

  private SavepointProgress savepoint(Job job, String name, boolean stop) throws Exception {
    var request =
        new SavepointRequest(
            job.id(), Digest.of(name), job.home() + "/" + name, SavepointFormat.CANONICAL, stop);
    return patience()
        .until(
            () -> jobManagers().savepoint(job.address(), request).get(),
            progress -> !(progress instanceof SavepointProgress.Pending));
  }

  @Test
  void anElasticJobIsRescaledWithoutAFailure() throws Exception {
    Job job = start(Kind.ELASTIC);
    JobScaling scaling = jobManagers().scaling();
    await(job, seen -> seen.lastCheckpoint() != null);
    Set<String> vertices = scaling.layout(job.address(), job.id()).get().parallelism().keySet();
    Map<String, Integer> wider = vertices.stream().collect(toMap(id -> id, id -> 2));

    assertThat(
            scaling
                .require(
                    job.address(),
                    job.id(),
                    vertices.stream().collect(toMap(id -> id, id -> 1_000)),
                    true)
                .get()
                .orElseThrow())
        .contains("exceeds its maximum parallelism");
    assertThat(scaling.require(job.address(), job.id(), wider, true).get()).isEmpty();

    JobLayout layout =
        patience()
            .until(
                () -> scaling.layout(job.address(), job.id()).get(),
                now -> now.running() && now.parallelism().equals(wider));
    assertThat(layout.slotsFor(wider)).isEqualTo(2).isLessThanOrEqualTo(layout.slots());
    assertThat(await(job, JobReport::allTasksUp).failures()).isEmpty();
    patience()
        .until(
            () ->
                scaling
                    .counters(job.address(), job.id(), layout)
                    .exceptionally(early -> Map.of())
                    .get(),
            counters -> counters.keySet().equals(vertices));
  }

  private static String completed(SavepointProgress progress) {
    assertThat(progress).isInstanceOf(SavepointProgress.Completed.class);
    return ((SavepointProgress.Completed) progress).path();
  }

  private JobArchive.Outcome archived(Job job) throws Exception {
    return patience()
        .until(
            () -> JobArchive.outcome(storage(), job.home() + Job.ARCHIVE, job.id()),
            outcome -> outcome.isPresent() && !outcome.get().state().equals(JobArchive.UNKNOWN))
        .orElseThrow();
  }

  private long idInHeader(String snapshot) throws IOException {
    ByteBuffer header = ByteBuffer.wrap(storage().read(snapshot + "/_metadata", 16).orElseThrow());
    assertThat(header.getInt(0)).isEqualTo(0x4960672d);
    return header.getLong(8);
  }

  private long newestCheckpoint(Job job) throws IOException {
    long newest = 0;
    for (Storage.Entry entry : storage().list(checkpoints(job))) {
      if (entry.name().startsWith("chk-")
          && storage().stat(entry.path() + "/_metadata").isPresent()) {
        newest = Math.max(newest, idOf(entry.path()));
      }
    }
    return newest;
  }

  private static long idOf(String checkpoint) {
    return Long.parseLong(checkpoint.substring(checkpoint.lastIndexOf('-') + 1));
  }

  private static String checkpoints(Job job) {
    return job.home() + Job.CHECKPOINTS + "/" + job.id();
  }
}
