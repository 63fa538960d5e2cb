package io.flinkyarn.lifecycle.rule.converge;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.message.Readiness;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.plan.QueueRoom;
import io.flinkyarn.lifecycle.plan.RollbackStandbys;
import io.flinkyarn.lifecycle.transition.Launching;
import io.flinkyarn.lifecycle.transition.Lineup;
import io.flinkyarn.lifecycle.transition.Standby;
import java.util.function.Function;

/**
 * Keeps the last good revision at the gate from before a warm upgrade until the new revision is
 * stable. Whatever happens to this standby, the upgrade goes on, and only a rollback is slower.
 */
public final class RollbackStandby implements Rule {
  @Override
  public Decision decide(ReconcileContext ctx) {
    Deployment deployment = ctx.ledger().rollbackStandby();
    if (deployment == null) {
      Revision target = RollbackStandbys.target(ctx);
      return target == null
          ? Decision.NOT_APPLICABLE
          : reserve(ctx, target)
              .shownAs(
                  () ->
                      Readiness.working(
                          Reason.STARTING_STANDBY,
                          "Waiting for a turn to launch a standby for a rollback"));
    }
    if (!RollbackStandbys.isWanted(ctx, deployment)) {
      return Lineup.discardRollbackStandby(ctx, deployment);
    }
    Function<String, Decision.Commit> giveUp =
        why ->
            Lineup.discardRollbackStandby(ctx, deployment)
                .then(ledger -> Lineup.rollBackCold(ledger, why));
    Standby standby =
        new Standby(
            deployment,
            ctx.manifest().trialTimeout(),
            true,
            giveUp,
            failure -> giveUp.apply("its standby failed: " + failure.message()),
            () -> Lineup.discardRollbackStandby(ctx, deployment));
    Decision decision = standby.advance(ctx);
    return RollbackStandbys.target(ctx) == null
        ? decision
        : decision.shownAs(() -> standby.progress(ctx, "Starting a standby for a rollback"));
  }

  /** It must not take the room that the upgrade's own standby is still to get. */
  private static Decision reserve(ReconcileContext ctx, Revision target) {
    Deployment live = requireNonNull(ctx.live());
    Deployment next = requireNonNull(ctx.ledger().next());
    boolean placed = next.reached(Deployment.Stage.PRIMED);
    Revision.Size own =
        target.sizeFor(
            target.equals(live.revision()) ? live.slotsNeeded() : target.slotsExpected());
    String queue = QueueRoom.queueOf(ctx, target);
    // A standby holds its containers meanwhile, so the turn is an urgent one.
    return QueueRoom.ifFits(
        ctx,
        queue,
        placed ? own : own.plus(next.revision().sizeFor(next.slotsNeeded())),
        Launching.reserve(
            ctx, true, null, draft -> Lineup.enterRollbackStandby(ctx, target, draft)),
        () ->
            placed
                ? Lineup.rollBackCold(
                    ctx.ledger(), "queue %s has no room for one more standby".formatted(queue))
                : Decision.NOT_APPLICABLE);
  }
}
