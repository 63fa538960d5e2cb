package io.flinkyarn.lifecycle.observation;

import io.flinkyarn.api.Failure;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Rescale;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What successive reports of a job add up to. Only the time of a trial is stored: after the
 * operator restarts, the other clocks start again, or at the job's latest failures, which can only
 * delay a verdict.
 *
 * @param known for how long the deployment's condition has been known
 * @param probed when the newest report was asked for
 * @param calmSince since when every task has run without a restart
 * @param trouble the spell of trouble that it is in, if any
 * @param checkpoints how checkpointing has gone since the last success
 */
@RecordBuilder
@RecordBuilder.Options(addClassRetainedGenerated = true)
public record HealthHistory(
    Duration known,
    Instant probed,
    int restarts,
    @Nullable Instant calmSince,
    @Nullable Trouble trouble,
    @Nullable Checkpoints checkpoints)
    implements HealthHistoryBuilder.With {

  public static final HealthHistory NONE =
      new HealthHistory(Duration.ZERO, Instant.EPOCH, 0, null, null, null);

  /** Trouble that lasts this long makes a job "not running", and calm this long ends it. */
  public static final Duration SPELL = Duration.ofSeconds(30);

  /** Tasks were down or restarting at both these times, and never calm for long in between. */
  public record Trouble(Instant first, Instant last) {}

  /**
   * The wait for a checkpoint after {@code newest}.
   *
   * @param failedBefore how many had failed in all when the wait began
   */
  public record Checkpoints(@Nullable String newest, Instant since, long failedBefore) {}

  /**
   * Takes in one more report.
   *
   * @param up the job is doing its work
   */
  public HealthHistory after(JobReport job, boolean up, Instant asked) {
    boolean restarted = !probed.equals(Instant.EPOCH) && job.restarts() != restarts;
    Instant calm = !up ? null : restarted || calmSince == null ? asked : calmSince;
    Trouble spell = probed.equals(Instant.EPOCH) ? troubleIn(job, asked) : trouble;
    if (!up || restarted) {
      spell = new Trouble(spell == null ? asked : spell.first(), asked);
    } else if (spell != null && !asked.isBefore(spell.last().plus(SPELL))) {
      spell = null;
    }
    // A slow start is over once the tasks run; only a restart keeps its spell open.
    if (up && job.restarts() == 0) {
      spell = null;
    }
    return new HealthHistory(
        known, asked, job.restarts(), calm, spell, checkpointsAfter(job, asked));
  }

  /**
   * The same for a deployment's job, whose tasks are in no trouble while a rescale restarts them.
   */
  public HealthHistory after(JobReport job, Deployment deployment, Instant asked) {
    HealthHistory later = after(job, job.isUp(deployment), asked);
    Rescale rescale = deployment.rescale();
    return rescale != null && rescale.arrived() == null && !job.failedDuring(rescale)
        ? later.withTrouble(null)
        : later;
  }

  /** A new operator learns from a job's latest failures that it has been in trouble for a while. */
  private static @Nullable Trouble troubleIn(JobReport job, Instant asked) {
    Trouble spell = null;
    for (Failure failure : job.failures()) {
      Instant later = spell == null ? asked : spell.first();
      Instant time = failure.time().isAfter(later) ? later : failure.time();
      if (!time.plus(SPELL).isAfter(later)) {
        break;
      }
      spell = new Trouble(time, spell == null ? time : spell.last());
    }
    return spell;
  }

  /** Takes in an answer of a session, which has no tasks or checkpoints to go wrong. */
  public HealthHistory afterAnswer(Instant asked) {
    return withProbed(asked).withCalmSince(calmSince == null ? asked : calmSince);
  }

  private Checkpoints checkpointsAfter(JobReport job, Instant asked) {
    // Checkpoints in the JobManager's memory all have the same placeholder for a path.
    String newest =
        job.lastCheckpoint() == null
            ? null
            : job.lastCheckpoint().path() + " " + job.lastCheckpoint().time();
    return checkpoints != null && Objects.equals(newest, checkpoints.newest())
        ? checkpoints
        : new Checkpoints(newest, asked, job.failedCheckpoints());
  }

  /** Whether every task has been seen to run, without a restart, for so long. */
  public boolean calmFor(Duration wanted) {
    return calmSince != null && !probed.isBefore(calmSince.plus(wanted));
  }

  /** Whether the job has been down, or restarting in a loop, for a whole spell. */
  public boolean notRunning() {
    return trouble != null && !trouble.last().isBefore(trouble.first().plus(SPELL));
  }
}
