package io.flinkyarn.lifecycle.status;

import static io.flinkyarn.lifecycle.message.Readiness.ready;
import static io.flinkyarn.lifecycle.message.Readiness.working;

import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.engine.Lifecycle;
import io.flinkyarn.lifecycle.message.Readiness;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.plan.Goal;
import io.flinkyarn.lifecycle.plan.InPlace;
import io.flinkyarn.lifecycle.plan.JobCondition;
import io.flinkyarn.lifecycle.plan.NextDeployment;
import io.flinkyarn.lifecycle.plan.RemainingState;

/** How far a resource has come towards its manifest. */
final class Progress {

  private Progress() {}

  /** What a waiting rule says. With none, the resource is at rest, or between two steps. */
  static Readiness of(ReconcileContext ctx) {
    return Lifecycle.holdUp(ctx).orElseGet(() -> withoutWait(ctx));
  }

  private static Readiness withoutWait(ReconcileContext ctx) {
    Ledger ledger = ctx.ledger();
    Deployment current = ledger.current();
    if (current != null && current.end() != null && !current.settled()) {
      return JobCondition.of(ctx, current);
    }
    Deployment next = ledger.next();
    if (next != null && next.warm() && !next.reached(Deployment.Stage.PRIMED)) {
      return working(Reason.STARTING_STANDBY, "Starting a standby beside the job");
    }
    if (InPlace.servesEdit(ctx)) {
      return InPlace.WAITING;
    }
    if (Goal.needsRevision(ctx) && Goal.candidate(ctx) == null) {
      return working(Reason.PREPARING, "Checking generation " + ctx.manifest().generation());
    }
    if (Goal.wanted(ctx) != null) {
      if (ctx.live() != null && (!ctx.manifest().wantsJob() || NextDeployment.ready(ctx))) {
        return working(Reason.STOPPING, "The operator is about to stop the job, or to orphan it");
      }
      return ctx.manifest().wantsJob()
          ? working(Reason.STARTING, "Waiting for a turn to launch")
          : working(
              Reason.CLEANING_UP, "Removing what the job has left on YARN and in the state folder");
    }
    if (ledger.parked() != null) {
      return ready(
          ledger.parked() == JobSpec.State.SUSPENDED ? Reason.SUSPENDED : Reason.CANCELLED,
          RemainingState.whatIsLeft(ledger));
    }
    return current == null
        ? ready(Reason.SCHEDULED, "The job waits for the time of its first run")
        : JobCondition.of(ctx, current);
  }
}
