package io.flinkyarn.lifecycle;

import io.flinkyarn.api.Digest;
import io.flinkyarn.api.Failure;
import io.flinkyarn.api.SavepointCause;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.lifecycle.facts.JobReport;
import io.flinkyarn.lifecycle.facts.SavepointProgress;
import io.flinkyarn.lifecycle.facts.Sighting;
import java.time.Duration;
import java.time.Instant;

/** Sees a stop through. It cannot be called off, so neither time nor an edit ends this. */
final class Stopping {
  private static final Duration ASK_AGAIN = Duration.ofMillis(500);

  private Stopping() {}

  /** Writes down a stop, with its trigger id and its folder, before it is asked for. */
  static Step.Commit begin(Situation s, Deployment live, SavepointCause cause) {
    int count = live.stops() + 1;
    Deployment.Stop stop =
        new Deployment.Stop(
            Digest.of(live.jobId() + "/stop/" + count),
            live.stopFolder() + "/" + count,
            s.manifest().savepointFormat(),
            cause,
            s.now());
    return Step.Commit.of(
        s.ledger().withCurrent(live.withStops(count).withStop(stop)).withDownSince(s.now()));
  }

  static Step step(Situation s) {
    Deployment live = s.live();
    if (live == null || live.stop() == null || live.address() == null) {
      return Step.WAIT;
    }
    Effect.StopJob ask = new Effect.StopJob(live.address(), live.jobId(), live.stop());
    return s.await(
        ask,
        progress -> {
          if (progress instanceof SavepointProgress.Completed completed) {
            return s.commit(
                live.withEnd(
                    End.of(End.Outcome.STOPPED, End.Proof.CONFIRMED, s.now(), "")
                        .withJobState(JobReport.FINISHED)
                        .withSavepoint(completed.path())));
          }
          if (progress instanceof SavepointProgress.Failed failed) {
            return survived(s.sighting(live), s.finished(ask))
                ? giveUp(s, live, failed.failure())
                : Step.WAIT;
          }
          return s.repeat(ask, ASK_AGAIN);
        });
  }

  /** A stop can be reported as failed although it ended the job, so the job must be seen after. */
  private static boolean survived(Sighting sighting, Instant failure) {
    JobReport job = sighting.job();
    return job != null
        && sighting.jobManager().asked().isAfter(failure)
        && (job.state().equals(JobReport.RUNNING) || job.state().equals("RESTARTING"));
  }

  private static Step giveUp(Situation s, Deployment live, Failure failure) {
    Deployment running = live.withStop(null).withStopFailed(live.host() == null ? null : s.now());
    Step.Commit runsOn =
        Step.Commit.of(s.ledger().withCurrent(running).withDownSince(null), Notice.of(failure));
    if (Agenda.wanted(s) == null || Rejections.barred(s)) {
      return runsOn;
    }
    String wayOut =
        s.manifest().deleting()
            ? "deletePolicy: cancel"
            : s.manifest().wantsJob() ? "upgradeMode: last-state" : "job.state: cancelled";
    return runsOn.then(
        ledger ->
            Rejections.forNow(
                s.with(ledger),
                Reason.SAVEPOINT_FAILED,
                "The savepoint failed and the job runs on. It will be tried again; to do without it, set %s. The cause: %s"
                    .formatted(wayOut, failure.message())));
  }
}
