package io.flinkyarn.simulation;

import io.flinkyarn.api.Durations;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.RollbackSpec;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Line;
import io.flinkyarn.lifecycle.observation.HealthHistory;
import io.flinkyarn.model.Behaviour;
import io.flinkyarn.model.Job;
import io.flinkyarn.model.World;
import java.util.Set;

/**
 * A revision on trial is soon stable, ended or reported as stalled. Only time in which an operator
 * could see and end the job counts, whichever of its processes that was.
 */
final class TrialPromise {
  private static final long LOOK_MILLIS = 2_000;

  /** For a new operator to find its feet, for lost calls, and for a cancellation. */
  private static final long SLACK_MILLIS = 60_000;

  /** What status says while an edit of the job, or of its session, waits for the job to stop. */
  private static final Set<String> LEAVING = Set.of("Stopping", "WaitingForSession");

  private final Operators operators;
  private final World world;
  private final Promises promises;
  private Job onTrial;
  private long watched;

  TrialPromise(Operators operators, Promises promises) {
    this.operators = operators;
    this.world = operators.world;
    this.promises = promises;
  }

  /** From now on. */
  void watch() {
    world.after(LOOK_MILLIS, this::watch);
    Workload resource = operators.api.stored();
    Ledger ledger = resource == null ? null : resource.ledger().orElse(null);
    Deployment current = ledger == null ? null : ledger.current();
    if (current == null
        || current.end() != null
        || current.stop() != null
        || current.reached(Deployment.Stage.STABLE)) {
      return;
    }
    Job job = world.truth.job(current.jobId());
    if (job == null || !job.equals(onTrial) || resource.getStatus().holds("Stalled")) {
      onTrial = job;
      watched = 0;
    } else if (canAct(resource, job)) {
      watched += LOOK_MILLIS;
      promises.check(
          "A trial ends",
          watched <= allowance(resource, ledger, job) + SLACK_MILLIS
              ? null
              : "%s (%s) has been on trial for %d s"
                  .formatted(job, job.setup().behaviour(), watched / 1000));
    }
  }

  /** One whose tasks fail at every restore gets no time, if there is a revision to return to. */
  private static long allowance(Workload resource, Ledger ledger, Job job) {
    RollbackSpec policy = resource.asApplication().rollback();
    Line.Fallback fallback = ledger.line().fallback();
    boolean hopeless =
        job.setup().behaviour() == Behaviour.RESTORE_LOOP
            && job.report().restarts() >= 5
            && policy.enabled()
            && fallback != null
            && !fallback.revision().id().equals(ledger.current().revision().id())
            && fallback.start() != null
            && fallback.start().state().known();
    return hopeless ? 0 : Durations.parse(policy.timeout()).toMillis();
  }

  /** An edit comes before the trial's verdict, and its standby has a time-out of its own. */
  private static boolean awaitsStandby(Ledger ledger) {
    Deployment next = ledger.next();
    return next != null && next.warm() && !next.reached(Deployment.Stage.PRIMED);
  }

  private boolean canAct(Workload resource, Job job) {
    // Before a job is ended without its savepoint, one process must see it down for a whole spell.
    boolean leaving =
        !job.processing() && LEAVING.contains(resource.getStatus().conditions().get(0).reason());
    return operators.settledInFor(leaving ? HealthHistory.SPELL.toMillis() : 0)
        && !(world.yarn.down || world.storage.down || operators.api.down)
        && !awaitsStandby(resource.ledger().orElseThrow())
        && !job.ended()
        && job.jobManager().alive()
        && job.jobManager().reachable()
        && resource.asApplication().job().state() != JobSpec.State.SUSPENDED
        && !resource.isMarkedForDeletion()
        && !Boolean.parseBoolean(
            resource.getMetadata().getAnnotations().get(FlinkApplication.PAUSED));
  }
}
