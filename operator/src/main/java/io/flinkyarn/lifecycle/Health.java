package io.flinkyarn.lifecycle;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Program;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.lifecycle.facts.JobReport;
import io.flinkyarn.lifecycle.facts.Sighting;
import io.flinkyarn.lifecycle.facts.Vitals;
import io.flinkyarn.lifecycle.facts.YarnReport;
import java.time.Duration;
import java.util.Optional;

/** Puts a live job's condition into words. */
public final class Health {
  /** So many failed checkpoints in a row, over a whole spell, are no passing fault. */
  private static final int CHECKPOINT_FAILURES = 3;

  /** Flink's default time-out for one checkpoint. */
  private static final Duration SLOWEST_CHECKPOINT = Duration.ofMinutes(10);

  private Health() {}

  /** Whether the job is doing its work. A batch job never runs all its tasks at once. */
  public static boolean up(Deployment deployment, JobReport job) {
    return deployment.runsBatch() ? job.state().equals(JobReport.RUNNING) : job.allTasksUp();
  }

  /** What keeps a deployment from being stable. */
  static String shortfall(Deployment live, Sighting sighting) {
    YarnReport application = sighting.application();
    JobReport job = sighting.lastJob();
    if (application != null && sighting.queued()) {
      return "%s is %s in queue %s. %s"
          .formatted(
              application.id(),
              application.state(),
              application.queue(),
              Text.line(application.diagnostics()))
          .strip();
    }
    if (job == null && live.revision().is(Revision.Form.SESSION)) {
      return "the JobManager of " + live.applicationId() + " does not answer yet";
    }
    if (job == null) {
      return "the JobManager of " + live.applicationId() + " has not started the job yet";
    }
    if (!up(live, job)) {
      return "the job is %s with %d of %d tasks running, after %d restarts%s"
          .formatted(
              job.state(), job.tasksUp(), job.tasks(), job.restarts(), lastFailure(sighting));
    }
    if (live.program() != null && live.program().checkpoints() && job.lastCheckpoint() == null) {
      return "the job has not completed a checkpoint yet"
          + checkpointFailure(job)
          + lastFailure(sighting);
    }
    return job.restarts() == 0
        ? "it has not run for rollback.stableAfter yet"
        : "the job has restarted %d times%s".formatted(job.restarts(), lastFailure(sighting));
  }

  /** Why a job that takes checkpoints is taken to have stopped doing so, if it is. */
  static Optional<String> checkpointTrouble(Deployment live, Sighting sighting) {
    JobReport job = sighting.lastJob();
    Program program = live.program();
    Vitals.Checkpoints wait = sighting.vitals().checkpoints();
    if (job == null
        || wait == null
        || program == null
        || program.checkpointIntervalMillis() <= 0
        || !program.streaming()) {
      return Optional.empty();
    }
    Duration waited = Duration.between(wait.since(), sighting.vitals().probed());
    boolean failing =
        job.failedCheckpoints() - wait.failedBefore() >= CHECKPOINT_FAILURES
            && waited.compareTo(Vitals.SPELL) >= 0;
    boolean absent =
        waited.compareTo(SLOWEST_CHECKPOINT.plusMillis(2 * program.checkpointIntervalMillis()))
            >= 0;
    return failing || absent
        ? Optional.of("The job has stopped completing checkpoints" + checkpointFailure(job))
        : Optional.empty();
  }

  /** The job's newest failure as the end of a sentence, or nothing. */
  static String lastFailure(Sighting sighting) {
    JobReport job = sighting.lastJob();
    return job == null || job.failures().isEmpty()
        ? ""
        : "; its last failure: " + job.failures().get(0).message();
  }

  private static String checkpointFailure(JobReport job) {
    return job.checkpointFailure() == null
        ? ""
        : "; the last one failed: " + job.checkpointFailure();
  }
}
