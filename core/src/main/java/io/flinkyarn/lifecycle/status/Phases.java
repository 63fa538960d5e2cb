package io.flinkyarn.lifecycle.status;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.Phase;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.plan.DueRun;
import io.flinkyarn.lifecycle.plan.Goal;
import io.flinkyarn.lifecycle.plan.Plan;
import io.flinkyarn.lifecycle.plan.RestorePolicy;
import io.flinkyarn.lifecycle.plan.RetryPolicy;

/** Sums a situation up in one word. */
public final class Phases {
  private Phases() {}

  public static Phase of(ReconcileContext ctx) {
    Ledger ledger = ctx.ledger();
    Deployment current = ledger.current();
    if (ctx.manifest().deleting()) {
      return Phase.DELETING;
    }
    if (ledger.parked() != null) {
      return ledger.parked() == JobSpec.State.SUSPENDED ? Phase.SUSPENDED : Phase.CANCELLED;
    }
    if (current == null) {
      return Phase.PENDING;
    }
    End end = current.end();
    if (end == null) {
      return ofLive(ctx, current);
    }
    if (!current.settled()
        && JobReport.FINISHED.equals(end.jobState())
        && end.savepoint() == null
        && current.stop() == null) {
      return Phase.RUNNING;
    }
    boolean drained = ctx.manifest().drain() != null;
    if (!current.settled() && (drained || !ctx.manifest().wantsJob())) {
      return current.stop() != null ? Phase.SAVEPOINTING : Phase.RUNNING;
    }
    Plan plan = Plan.of(ctx);
    boolean editing = Goal.wanted(ctx) != null && !RetryPolicy.barred(ctx);
    if (plan instanceof Plan.Blocked) {
      return end.outcome() == End.Outcome.FINISHED ? Phase.FINISHED : Phase.FAILED;
    }
    if (end.outcome() == End.Outcome.FINISHED && !editing) {
      return Phase.FINISHED;
    }
    if (drained) {
      return Phase.SUSPENDED;
    }
    if (DueRun.of(ctx).isPresent()) {
      return Phase.DEPLOYING;
    }
    boolean rollingBack =
        end.outcome() == End.Outcome.FAILED
            && !editing
            && RestorePolicy.rollbackTarget(ctx, current) != null;
    return rollingBack ? Phase.ROLLING_BACK : Phase.REDEPLOYING;
  }

  private static Phase ofLive(ReconcileContext ctx, Deployment live) {
    if (live.stop() != null || live.draining()) {
      return Phase.SAVEPOINTING;
    }
    if (live.reached(Deployment.Stage.RUNNING)) {
      boolean rolledBack =
          RetryPolicy.is(ctx, Reason.ROLLED_BACK)
              || (live.purpose() == Action.Type.ROLLBACK
                  && live.attempt().equals(ctx.manifest().attempt()));
      return rolledBack ? Phase.ROLLED_BACK : Phase.RUNNING;
    }
    return switch (live.purpose()) {
      case DEPLOY, RESUME -> Phase.DEPLOYING;
      case ROLLBACK -> Phase.ROLLING_BACK;
      default -> Phase.REDEPLOYING;
    };
  }
}
