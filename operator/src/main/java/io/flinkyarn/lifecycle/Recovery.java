package io.flinkyarn.lifecycle;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.HighAvailability;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.facts.JobManagerReport;
import io.flinkyarn.lifecycle.facts.JobReport;
import io.flinkyarn.lifecycle.facts.Verdict;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;

/**
 * What high availability changes about an end. A JobManager reports its job's end a moment before
 * it stores the result, and until then the next JobManager, or the same one under a new lease,
 * would run the job again. Afterwards, the next one no longer knows the job.
 */
final class Recovery {

  private static final Duration LOOK = Duration.ofMillis(20);
  private static final Duration LOOK_AT_REST = Duration.ofSeconds(2);

  /** A {@code main} that throws ends as a failed job, for which no result is ever stored. */
  private static final Duration RESULT_PATIENCE = Duration.ofSeconds(5);

  /** About two minutes' worth. An ensemble that is gone for good must not block a delete. */
  private static final int REMOVALS_TRIED = 12;

  private Recovery() {}

  /**
   * Lets a JobManager's word stand only if the stored result bears it out; else YARN must end the
   * application.
   */
  static Step whenFinal(Situation s, Deployment ending, Supplier<Step> then) {
    if (ending.host() != null) {
      return Lodging.whenFinal(s, ending, then);
    }
    if (!ending.recoverable()) {
      return then.get();
    }
    End end = requireNonNull(ending.end());
    Effect.ReadResult read = new Effect.ReadResult(ending.number(), ending.jobId());
    return s.poll(
        read,
        LOOK,
        stored -> {
          if (stored.isPresent() && stored.get().equals(end.jobState())) {
            return then.get();
          }
          return stored.isEmpty() && s.finished(read).isBefore(end.time().plus(RESULT_PATIENCE))
              ? Step.WAIT
              : s.commit(ending.withEnd(unconfirmed(end, s.now())));
        });
  }

  /** A job that was said to have finished is run again only if it has left a checkpoint. */
  static End unconfirmed(End end, Instant now) {
    boolean finished =
        end.outcome() == End.Outcome.FAILED && JobReport.FINISHED.equals(end.jobState());
    return End.of(
        finished ? End.Outcome.UNKNOWN : end.outcome(), End.Proof.FENCING, now, end.message());
  }

  /** Finds the end of a job that its present JobManager has never heard of. */
  static Step forgotten(Situation s, Deployment live) {
    JobManagerReport answer = s.sighting(live).jobManager().current();
    if (!live.recoverable()
        || live.revision().whole()
        || answer == null
        || answer.job() != null
        || live.master() == null) {
      return Step.WAIT;
    }
    boolean expected = live.reached(Deployment.Stage.RUNNING) || live.master().attempt() > 1;
    return !expected
        ? Step.WAIT
        : s.poll(
            new Effect.ReadResult(live.number(), live.jobId()),
            LOOK_AT_REST,
            stored ->
                stored.isEmpty()
                    ? Step.WAIT
                    : Ending.begin(
                        s,
                        live,
                        End.of(
                            End.Outcome.FAILED,
                            End.Proof.FENCING,
                            s.now(),
                            "The job ended " + stored.get() + " under an earlier JobManager")));
  }

  /**
   * Removes a killed application's HA data, once its JobManager can no longer write that again, and
   * then goes on.
   */
  static Step removeData(Situation s, Ledger.Leftover leftover, Instant killed, Step.Commit then) {
    HighAvailability place = leftover.highAvailability();
    if (place == null) {
      return then;
    }
    var removal = new Effect.RemoveHaData(leftover.number(), place, leftover.applicationId());
    Attempt last = s.seen().attempts().get(removal);
    if (last != null && last.failures() >= REMOVALS_TRIED) {
      return then.and(
          Notice.warning(
              "HaDataLeft",
              "The HA data of %s could not be removed: %s"
                  .formatted(leftover.applicationId(), last.error())));
    }
    return s.now().isBefore(killed.plus(Ending.GRACE))
        ? Step.WAIT
        : s.await(
            removal,
            verdict ->
                verdict instanceof Verdict.Refused<Effect.Done> refused
                    ? then.and(Notice.warning("HaDataLeft", refused.message()))
                    : then);
  }
}
