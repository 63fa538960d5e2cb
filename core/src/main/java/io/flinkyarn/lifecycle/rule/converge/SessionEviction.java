package io.flinkyarn.lifecycle.rule.converge;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.SavepointCause;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Program;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.mode.HostSession;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.plan.RetryPolicy;
import io.flinkyarn.lifecycle.plan.Rewind;
import io.flinkyarn.lifecycle.plan.SavepointFormats;
import io.flinkyarn.lifecycle.plan.Trial;
import io.flinkyarn.lifecycle.transition.Stops;
import java.time.Instant;

/**
 * Stops a job whose session has told it to leave, so that it can go on in the next one. A batch job
 * is left to finish.
 */
public final class SessionEviction implements Rule {
  @Override
  public Decision decide(ReconcileContext ctx) {
    if (!HostSession.evicted(ctx) || ctx.manifest().orphaning()) {
      return Decision.NOT_APPLICABLE;
    }
    Deployment live = requireNonNull(ctx.live());
    DeploymentObservation observed = ctx.observed(live);
    JobReport job = observed.job();
    Program program = live.program();
    if (observed.showsUnbegun(live) && Trial.outOfTime(ctx, live)) {
      // Not even an edit could replace it, as its session takes no job until it has left.
      return leave(ctx, live, "its main method had started no job");
    }
    if (live.stop() != null || job == null || program == null || !program.streaming()) {
      return Decision.waitFor("the job to stop or finish");
    }
    JobSpec.UpgradeMode mode = ctx.manifest().upgradeMode();
    Instant retryAt =
        live.stopFailed() == null
            ? ctx.now()
            : live.stopFailed().plus(RetryPolicy.RETRY.after(live.stops()));
    boolean impossible = SavepointFormats.impossible(ctx.manifest(), live);
    boolean noSavepoint = impossible || ctx.now().isBefore(retryAt);
    if (observed.health().notRunning()
        || Rewind.toCheckpointOf(ctx, live)
        || (noSavepoint && mode != JobSpec.UpgradeMode.SAVEPOINT)) {
      Decision cancel = leave(ctx, live, "could not take a savepoint");
      return mode == JobSpec.UpgradeMode.STATELESS
          ? cancel
          : ctx.await(
              new Effect.InspectSnapshots(live),
              ctx.now().minus(Stops.INSPECTION_FRESH),
              stored ->
                  Stops.recoverable(ctx, live, program, stored)
                      ? cancel
                      : Decision.waitFor("a checkpoint"));
    }
    return ctx.after(
        retryAt,
        "the time to try the stop again",
        () ->
            !impossible && job.allTasksUp()
                ? Stops.withSavepoint(ctx, live, SavepointCause.UPGRADE)
                : Decision.waitFor("a savepoint to become possible"));
  }

  private static Decision leave(ReconcileContext ctx, Deployment live, String without) {
    String message = "The job had to leave its session, and " + without;
    return ctx.beginEnd(
        live, End.of(End.Outcome.CANCELLED, End.Proof.CANCELLING, ctx.now(), message));
  }
}
