package io.flinkyarn.lifecycle.rule.converge;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.Words;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.plan.CurrentAction;
import io.flinkyarn.lifecycle.plan.DueRun;
import io.flinkyarn.lifecycle.plan.Goal;
import io.flinkyarn.lifecycle.plan.Plan;
import io.flinkyarn.lifecycle.plan.RestorePolicy;
import io.flinkyarn.lifecycle.transition.Actions;

/** Begins and ends the action in {@code status.lastAction} that serves the manifest. */
public final class PendingAction implements Rule {
  private static final String WITHDRAWN = "Withdrawn by a later edit; no job was started";

  @Override
  public Decision decide(ReconcileContext ctx) {
    Action.Type wanted = Goal.pursued(ctx);
    if (wanted != null && Plan.of(ctx) instanceof Plan.Blocked blocked) {
      return CurrentAction.inProgress(ctx.ledger())
          ? Actions.fail(ctx, blocked.message())
          : Decision.NOT_APPLICABLE;
    }
    if (wanted != null) {
      return CurrentAction.underWay(ctx, wanted)
          ? Decision.NOT_APPLICABLE
          : Actions.begin(ctx, wanted, intention(ctx, wanted));
    }
    if (!ctx.manifest().wantsJob()
        && ctx.ledger().parked() == ctx.manifest().state()
        && !ctx.manifest().deleting()) {
      return CurrentAction.inProgress(ctx.ledger())
          ? Actions.fail(ctx, WITHDRAWN)
          : Decision.NOT_APPLICABLE;
    }
    Deployment current = ctx.ledger().current();
    if (ctx.ledger().next() != null || !CurrentAction.inProgress(ctx.ledger())) {
      return Decision.NOT_APPLICABLE;
    }
    if (current != null) {
      return conclude(ctx, current);
    }
    return ctx.manifest().scheduled() ? Actions.fail(ctx, WITHDRAWN) : Decision.NOT_APPLICABLE;
  }

  private static Decision conclude(ReconcileContext ctx, Deployment current) {
    End end = current.end();
    if (end == null) {
      if (!current.reached(Deployment.Stage.STABLE)
          || current.stop() != null
          || current.rescale() != null) {
        return Decision.NOT_APPLICABLE;
      }
      return CurrentAction.underWay(ctx.ledger(), current.purpose(), current.attempt())
          ? Actions.succeed(
              ctx,
              "Generation %d is stable in %s%s"
                  .formatted(
                      current.revision().generation(),
                      current.applicationId(),
                      RestorePolicy.describe(current)))
          : Actions.fail(ctx, "Withdrawn by a later edit; the job was left running");
    }
    if (!current.settled()) {
      return Decision.NOT_APPLICABLE;
    }
    return switch (end.outcome()) {
      case FINISHED -> Actions.succeed(ctx, end.message());
      case FAILED, BROKEN_OFF, UNKNOWN -> Actions.fail(ctx, end.message());
      case STOPPED, CANCELLED, ABANDONED ->
          Plan.of(ctx) instanceof Plan.Blocked blocked
              ? Actions.fail(ctx, blocked.message())
              : Decision.NOT_APPLICABLE;
    };
  }

  private static String intention(ReconcileContext ctx, Action.Type type) {
    long generation = ctx.manifest().generation();
    boolean session = !Mode.of(ctx.manifest()).runsMain();
    String policy =
        session && ctx.manifest().deletePolicy() == FlinkApplicationSpec.DeletePolicy.SAVEPOINT
            ? "wait"
            : Words.of(ctx.manifest().deletePolicy());
    return switch (type) {
      case SUSPEND ->
          session
              ? "Stopping the session once its jobs have left"
              : "Stopping the job with a savepoint";
      case CANCEL -> "Cancelling the job";
      case DELETE -> "Deleting, with deletePolicy " + policy;
      case UPGRADE -> "Upgrading to generation " + generation;
      case RESCALE -> "Rescaling to parallelism " + ctx.manifest().spec().job().parallelism();
      default -> DueRun.of(ctx).map(DueRun::intention).orElse("Starting generation " + generation);
    };
  }
}
