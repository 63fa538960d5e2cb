package io.flinkyarn.lifecycle.rule.sync;

import io.flinkyarn.api.Failure;
import io.flinkyarn.api.FlinkApplicationSpec.Handover;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.message.KnownCause;
import io.flinkyarn.lifecycle.message.Notice;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.message.Text;
import io.flinkyarn.lifecycle.plan.FixedPorts;
import io.flinkyarn.lifecycle.transition.Lineup;
import io.flinkyarn.lifecycle.transition.Rejections;
import io.flinkyarn.lifecycle.transition.Standby;
import java.util.Optional;

/**
 * Brings a warm successor to the gate, or has a JobManager check the state before a cold handover.
 * Whatever happens to either, the old job runs on.
 */
public final class StandbyStart implements Rule {
  @Override
  public Decision decide(ReconcileContext ctx) {
    Deployment next = ctx.ledger().next();
    if (next == null || !next.warm() || !next.attempt().equals(ctx.manifest().attempt())) {
      return Decision.NOT_APPLICABLE;
    }
    if (ctx.manifest().aborts(next)) {
      return abort(ctx, next);
    }
    if (next.checkOnly() && next.program() != null) {
      return Lineup.discard(ctx, next, End.Outcome.ABANDONED).then(Lineup::endCheck);
    }
    Standby standby =
        new Standby(
            next,
            ctx.manifest().trialTimeout(),
            next.checkOnly() || ctx.manifest().handover() == Handover.AUTO,
            why -> giveUp(ctx, next, why),
            failure -> fail(ctx, next, failure),
            () -> Lineup.discard(ctx, next, End.Outcome.ABANDONED));
    Decision decision = standby.advance(ctx);
    return next.reached(Deployment.Stage.PRIMED)
        ? decision
        : decision.shownAs(
            () ->
                standby.progress(
                    ctx,
                    next.checkOnly()
                        ? "Checking the state in a JobManager beside the job"
                        : "Starting a standby beside the job"));
  }

  private static Decision abort(ReconcileContext ctx, Deployment standby) {
    return Lineup.discard(ctx, standby, End.Outcome.CANCELLED)
        .then(
            ledger ->
                Rejections.untilEdited(
                    ctx.with(ledger),
                    Reason.STANDBY_FAILED,
                    "The upgrade to generation %d was aborted by hand before its job started"
                        .formatted(standby.revision().generation())));
  }

  /** A standby has either checked the state by now, or shown that no JobManager can. */
  private static Decision.Commit giveUp(ReconcileContext ctx, Deployment standby, String why) {
    Decision.Commit discarded = Lineup.discard(ctx, standby, End.Outcome.ABANDONED);
    return standby.checkOnly()
        ? discarded.then(ledger -> Lineup.skipCheck(ledger, why))
        : discarded
            .then(ledger -> Lineup.goCold(ctx.with(ledger), Text.line(why)))
            .then(Lineup::endCheck);
  }

  /** What YARN did to a standby may not happen again; what its own code did will. */
  private static Decision.Commit fail(ReconcileContext ctx, Deployment standby, Failure failure) {
    if (FixedPorts.isConflict(failure)) {
      return giveUp(ctx, standby, FixedPorts.TAKEN);
    }
    boolean byYarn = failure.source() == Failure.Source.YARN;
    if (byYarn && standby.checkOnly()) {
      return giveUp(ctx, standby, failure.message());
    }
    boolean ofState =
        KnownCause.of(failure.message(), null).equals(Optional.of(KnownCause.STATE_CHECK));
    String message =
        (ofState
                ? "Generation %d cannot take over the state%s: %s"
                : "The standby of generation %d failed%s: %s")
            .formatted(
                standby.revision().generation(),
                ctx.live() == null ? "" : ", and the old job was left running",
                ofState
                    ? failure.message().replaceFirst("^\\S+Exception: ", "")
                    : failure.message());
    Reason reason = ofState ? Reason.STATE_INCOMPATIBLE : Reason.STANDBY_FAILED;
    return Lineup.discard(ctx, standby, End.Outcome.FAILED)
        .and(Notice.of(failure.ofGeneration(standby.revision().generation())))
        .then(
            ledger ->
                byYarn
                    ? Rejections.forNow(ctx.with(ledger), reason, message)
                    : Rejections.untilEdited(ctx.with(ledger), reason, message));
  }
}
