package io.flinkyarn.model;

import static io.flinkyarn.lifecycle.observation.JobReport.CANCELED;
import static io.flinkyarn.lifecycle.observation.JobReport.FAILED;
import static io.flinkyarn.lifecycle.observation.JobReport.FINISHED;
import static io.flinkyarn.lifecycle.observation.JobReport.RUNNING;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.flinkyarn.api.Failure;
import io.flinkyarn.lifecycle.observation.JobReport;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A Flink job of one task. */
public final class Job {
  private static final String ON_PURPOSE = "java.lang.IllegalStateException: it fails on purpose";
  private static final String CANNOT_RESTORE =
      "org.apache.flink.util.StateMigrationException: The new state serializer is incompatible";
  private static final int FAILURES_KEPT = 5;

  private final World world;
  private final Setup setup;
  private final long launched;
  private JobManager jobManager;
  final Snapshots snapshots;
  final Savepoints savepoints;
  final Throughput throughput;
  public final AdaptiveScheduler scheduler;
  private String state = "INITIALIZING";
  private Supplier<String> restore;
  private long modified;
  private boolean processing;
  private boolean inputRunsOut;
  private boolean revived;
  private boolean outcomeStored;
  private int restarts;
  private List<Failure> failures = List.of();

  /** What its {@code main} does when it has ended. */
  Runnable afterwards = () -> {};

  /** Rises whenever the task goes down, which calls off whatever it had under way. */
  private int epoch;

  Job(World world, JobManager jobManager, Setup setup, long launched) {
    this.setup = setup;
    this.launched = launched;
    this.world = world;
    this.jobManager = jobManager;
    this.snapshots = new Snapshots(world, this);
    this.savepoints = new Savepoints(world, this);
    this.throughput = new Throughput(world, this);
    this.scheduler = new AdaptiveScheduler(world, this, Math.max(1, setup.elasticAt()));
  }

  public Setup setup() {
    return setup;
  }

  /** When its application, or its launcher in a session, was accepted. */
  public long launched() {
    return launched;
  }

  boolean recoverable() {
    return jobManager.setup().recoverable();
  }

  private String blobs() {
    return jobManager.application().haData().get(1) + "/blob/job_" + setup.jobId();
  }

  public JobManager jobManager() {
    return jobManager;
  }

  public boolean processing() {
    return processing;
  }

  public String state() {
    return state;
  }

  public boolean ended() {
    return state.equals(FINISHED) || state.equals(CANCELED) || state.equals(FAILED);
  }

  /** Whether its end can be read from storage, and no JobManager will run it again. */
  public boolean outcomeStored() {
    return outcomeStored;
  }

  /** From now on it keeps every checkpoint, as with a high {@code num-retained}. */
  public void retainCheckpoints() {
    snapshots.retainAll();
  }

  /** Null for empty state. */
  public State restored() {
    return snapshots.restored();
  }

  public JobReport report() {
    return new JobReport(
        setup().jobId(),
        "model",
        state,
        modified,
        1,
        processing || state.equals(FINISHED) ? 1 : 0,
        restarts,
        snapshots.lastCheckpoint(),
        snapshots.failedCheckpoints(),
        snapshots.failedCheckpoints() == 0 ? null : "Asynchronous task checkpoint failed.",
        state.equals(FINISHED) ? savepoints.stopSavepoint() : null,
        failures);
  }

  /** Does something later, unless the task has gone down by then. */
  void whileUp(long least, long most, Runnable action) {
    int then = epoch;
    jobManager.after(
        least,
        most,
        () -> {
          if (epoch == then) {
            action.run();
          }
        });
  }

  void start(String restorePath, boolean mayDropState) {
    start(restorePath, mayDropState, false);
  }

  void start(String restorePath, boolean mayDropState, boolean claim) {
    if (recoverable()) {
      jobManager.application().persisted.add(this);
      world.disk.makeFolder(blobs());
    }
    this.restore = () -> snapshots.restore(restorePath, mayDropState, claim);
    restoreAndRun();
  }

  /** Whether it had ended, and a JobManager has recovered it all the same. */
  public boolean revived() {
    return revived;
  }

  /** It goes on from its newest checkpoint, whatever its last JobManager said about it. */
  void recoverIn(JobManager successor) {
    world.log(() -> this + " is recovered");
    revived |= ended();
    jobManager = successor;
    restarts = 0;
    failures = List.of();
    savepoints.forget();
    enter("INITIALIZING");
    restoreAndRun();
  }

  private void restoreAndRun() {
    whileUp(
        10,
        300,
        () -> {
          String obstacle = snapshots.lastCheckpoint() == null ? restore.get() : null;
          if (obstacle != null) {
            fail(obstacle);
          } else {
            enter(RUNNING);
            deploy();
          }
        });
  }

  void deploy() {
    if (state.equals(RUNNING) && jobManager.taskManagers() > 0) {
      whileUp(20, 800, this::process);
    }
  }

  private void process() {
    if (processing || !scheduler.schedule()) {
      return;
    }
    if (scheduler.parallelism() == AdaptiveScheduler.HARMFUL) {
      failOver(Failure.Source.JOB, "java.io.IOException: Insufficient number of network buffers");
      return;
    }
    if (setup().behaviour() == Behaviour.TASKS_FAIL_AT_ONCE) {
      fail(ON_PURPOSE);
      return;
    }
    if (setup().behaviour() == Behaviour.RESTORE_LOOP) {
      failOver(Failure.Source.JOB, CANNOT_RESTORE);
      return;
    }
    processing = true;
    throughput.taskStarts();
    modified = world.millis();
    world.truth.processes(this);
    snapshots.checkpointPeriodically();
    switch (setup().behaviour()) {
      case CRASH_LOOP -> whileUp(500, 4_000, () -> failOver(Failure.Source.JOB, ON_PURPOSE));
      case TASKS_FAIL_LATER -> whileUp(1_000, 15_000, () -> fail(ON_PURPOSE));
      case BOUNDED, BATCH -> whileUp(500, 40_000, this::runOutOfInput);
      case SEVERAL_JOBS -> whileUp(500, 20_000, this::runOutOfInput);
      default -> {}
    }
    if (inputRunsOut) {
      whileUp(100, 5_000, this::runOutOfInput);
    }
  }

  /** It finishes soon after it has next begun to process data. */
  void limitInput() {
    inputRunsOut = true;
  }

  /** As under the adaptive scheduler. */
  void waitForSlots() {
    halt();
    restarts++;
    enter("CREATED");
  }

  public void runOutOfInput() {
    if (world.storage.down || snapshots.busy() || savepoints.busy()) {
      whileUp(500, 500, this::runOutOfInput);
      return;
    }
    if (!setup.batch()) {
      snapshots.finalCheckpoint();
    }
    if (setup.behaviour() != Behaviour.SEVERAL_JOBS) {
      world.truth.finishes(this);
    }
    end(FINISHED);
  }

  void loseTaskManager() {
    if (state.equals(RUNNING)) {
      failOver(Failure.Source.TASK_MANAGER, "TaskManager container_1 was lost: Exit code 137");
    }
  }

  public void failOver(Failure.Source source, String cause) {
    note(source, cause);
    restarts++;
    restartTask();
  }

  void restartTask() {
    halt();
    enter("RESTARTING");
    whileUp(
        1_000,
        3_000,
        () -> {
          enter(RUNNING);
          deploy();
        });
  }

  public void fail(String cause) {
    if (!ended() && jobManager.alive()) {
      note(Failure.Source.JOB, cause);
      end(FAILED);
    }
  }

  /** The task goes on for a moment, and may complete a checkpoint meanwhile. */
  public void cancel() {
    jobManager.after(
        10,
        1_500,
        () -> {
          if (!ended()) {
            end(CANCELED);
          }
        });
  }

  void end(String terminal) {
    halt();
    enter(terminal);
    world.log(() -> this + " is " + terminal);
    jobManager.after(10, 500, this::cleanUp);
    if (world.nextEndIsFatal) {
      world.nextEndIsFatal = false;
      jobManager.after(0, 900, jobManager::die);
    }
  }

  /** Flink archives a job before it deletes any of its checkpoints. */
  private void cleanUp() {
    Archives.write(world.disk, setup(), report());
    if (recoverable()) {
      jobManager.after(1, 200, this::storeResult);
    } else {
      outcomeStored = true;
      deleteCheckpoints();
    }
    afterwards.run();
  }

  private void storeResult() {
    String status = state.equals(FINISHED) ? "SUCCEEDED" : state;
    if (setup.recoverable()) {
      world.disk.write(
          setup.resultFile(),
          ("{\"result\":{\"application-status\":\"" + status + "\"}}").getBytes(UTF_8));
    }
    jobManager.application().persisted.remove(this);
    outcomeStored = true;
    world.disk.delete(blobs());
    deleteCheckpoints();
  }

  private void deleteCheckpoints() {
    if (state.equals(FINISHED)) {
      jobManager.after(1, 200, snapshots::deleteCheckpoints);
    }
  }

  /** What stands in for a job when {@code main} throws. It has no archive. */
  void standInFor(String exception) {
    note(Failure.Source.JOB, exception);
    enter(FAILED);
  }

  void halt() {
    epoch++;
    processing = false;
    snapshots.abort();
    savepoints.abort();
  }

  private void enter(String next) {
    state = next;
    modified = world.millis();
  }

  private void note(Failure.Source source, String cause) {
    var failure = new Failure(world.now(), source, cause, null);
    failures = Stream.concat(Stream.of(failure), failures.stream()).limit(FAILURES_KEPT).toList();
  }

  @Override
  public String toString() {
    return (jobManager.setup().session()
            ? "job " + setup.jobId().substring(0, 6) + " in "
            : "the job of ")
        + jobManager;
  }
}
