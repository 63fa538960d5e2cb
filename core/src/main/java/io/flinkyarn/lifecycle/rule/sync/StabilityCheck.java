package io.flinkyarn.lifecycle.rule.sync;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.Durations;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Line;
import io.flinkyarn.api.ledger.Program;
import io.flinkyarn.api.ledger.RestorePoint;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.plan.CurrentAction;
import io.flinkyarn.lifecycle.plan.Goal;
import io.flinkyarn.lifecycle.plan.JobCondition;
import io.flinkyarn.lifecycle.plan.RestorePolicy;
import io.flinkyarn.lifecycle.plan.Trial;
import io.flinkyarn.lifecycle.transition.TrialClock;
import java.time.Duration;

/** Judges a new deployment: it runs, and then it is stable; or else its trial is lost. */
public final class StabilityCheck implements Rule {
  private static final Duration CHECKPOINT_AGAIN = Duration.ofSeconds(10);

  @Override
  public Decision decide(ReconcileContext ctx) {
    Deployment live = ctx.live();
    if (live == null || live.reached(Deployment.Stage.STABLE) || live.stop() != null) {
      return Decision.NOT_APPLICABLE;
    }
    Decision decision = judge(ctx, live);
    // Where the manifest has moved on, what it asks for now matters more.
    return Goal.wanted(ctx) == null ? decision.shownAs(() -> JobCondition.of(ctx, live)) : decision;
  }

  private static Decision judge(ReconcileContext ctx, Deployment live) {
    DeploymentObservation observed = ctx.observed(live);
    Program program = live.program();
    if (!Mode.of(live).isUp(live, observed)) {
      return timeOut(ctx, live, observed);
    }
    if (!live.reached(Deployment.Stage.RUNNING)) {
      return running(ctx, live);
    }
    if (program != null && program.checkpoints() && !live.committed()) {
      return timeOut(ctx, live, observed)
          .or(
              () ->
                  ctx.repeat(
                      new Effect.TriggerCheckpoint(requireNonNull(live.address()), live.jobId()),
                      CHECKPOINT_AGAIN));
    }
    if (!observed.health().calmFor(ctx.manifest().stableAfter())
        || (Trial.aborted(ctx, live) && Trial.canRollBack(ctx, live))) {
      return timeOut(ctx, live, observed);
    }
    Ledger ledger = ctx.ledger();
    return Decision.Commit.of(
        ledger
            .withCurrent(live.withStage(Deployment.Stage.STABLE))
            .withLine(RestorePolicy.afterStable(ledger.line(), live))
            .withRestarts(Mode.of(live).forgivesRestartsWhenStable(live) ? 0 : ledger.restarts()));
  }

  private static Decision running(ReconcileContext ctx, Deployment live) {
    Ledger ledger = ctx.ledger();
    Action action = ledger.action();
    if (action != null && CurrentAction.underWay(ledger, live.purpose(), live.attempt())) {
      action =
          action.withMessage(
              "Generation %d runs in %s%s"
                  .formatted(
                      live.revision().generation(),
                      live.applicationId(),
                      RestorePolicy.describe(live)));
      if (ledger.downSince() != null) {
        action =
            action.withDowntime(Durations.format(Duration.between(ledger.downSince(), ctx.now())));
      }
    }
    return Decision.Commit.of(
        ledger
            .withCurrent(live.withStage(Deployment.Stage.RUNNING))
            .withAction(action)
            .withDownSince(null),
        Mode.of(live).runningNotice(live, RestorePolicy.describe(live)));
  }

  /** Ends an overdue deployment, but only where something better can follow it. */
  private static Decision timeOut(
      ReconcileContext ctx, Deployment live, DeploymentObservation observed) {
    if (!Trial.overdue(ctx, live) || !observed.known() || !ctx.manifest().wantsJob()) {
      return storeClock(ctx, live);
    }
    Line.Fallback back = Trial.wayBack(ctx, live);
    RestorePoint committed = Trial.committedSoFar(ctx, live);
    boolean better =
        back != null
            ? Trial.canRollBack(ctx, live)
            : Trial.outOfTime(ctx, live)
                && (!observed.present() || observed.health().notRunning())
                && Mode.of(live).lackOfSlots(ctx, live).isEmpty()
                && (committed == null || committed.known());
    return better
        ? ctx.beginEnd(
            live,
            End.of(
                End.Outcome.FAILED, End.Proof.CANCELLING, ctx.now(), Trial.whyOverdue(ctx, live)))
        : storeClock(ctx, live);
  }

  private static Decision storeClock(ReconcileContext ctx, Deployment live) {
    return TrialClock.store(ctx, live)
        .or(() -> Decision.waitFor("the deployment to become stable"));
  }
}
