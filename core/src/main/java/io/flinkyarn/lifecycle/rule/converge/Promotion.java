package io.flinkyarn.lifecycle.rule.converge;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.message.Readiness;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.mode.HostSession;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.observation.YarnReport;
import io.flinkyarn.lifecycle.plan.ClaimPolicy;
import io.flinkyarn.lifecycle.plan.FixedPorts;
import io.flinkyarn.lifecycle.plan.Goal;
import io.flinkyarn.lifecycle.plan.JobCondition;
import io.flinkyarn.lifecycle.plan.NextDeployment;
import io.flinkyarn.lifecycle.plan.Plan;
import io.flinkyarn.lifecycle.plan.RollbackStandbys;
import io.flinkyarn.lifecycle.transition.Lineup;
import io.flinkyarn.lifecycle.transition.Runs;
import java.util.List;
import java.util.Optional;

/**
 * Lines up the deployment that the plan calls for, and makes it the current one once its
 * predecessor is proven to have ended. Only here is a deployment allowed to process data.
 */
public final class Promotion implements Rule {
  @Override
  public Decision decide(ReconcileContext ctx) {
    Deployment next = ctx.ledger().next();
    Plan plan = Plan.of(ctx);
    if (next != null && !(plan instanceof Plan.Run run && NextDeployment.serves(ctx, next, run))) {
      return Lineup.discard(ctx, next, End.Outcome.ABANDONED);
    }
    if (plan instanceof Plan.BackOff backOff) {
      return Decision.waitUntil(backOff.until(), "the time to restart")
          .shownAs(() -> launchPending(ctx));
    }
    if (!(plan instanceof Plan.Run run)) {
      return Decision.NOT_APPLICABLE;
    }
    if (next == null) {
      Deployment standby = ctx.ledger().rollbackStandby();
      return standby != null && RollbackStandbys.serves(ctx, standby, run)
          ? callUp(ctx, standby, run)
          : lineUp(ctx, run);
    }
    if (!ctx.vacant()) {
      return Decision.waitFor("the current deployment to end");
    }
    if (!next.warm() && FixedPorts.awaitRelease(ctx)) {
      return Decision.waitFor("the last application to free its ports")
          .shownAs(() -> launchPending(ctx));
    }
    return next.warm() && !Mode.of(next).canBePromoted(next)
        ? Decision.waitFor("the standby to reach the gate")
        : promote(ctx, next, run);
  }

  /** A rollback has no time to find out why its standby is silent. */
  private static Decision callUp(ReconcileContext ctx, Deployment standby, Plan.Run run) {
    DeploymentObservation observed = ctx.observed(standby);
    if (observed.jobManager().pending()) {
      return Decision.waitFor("a first answer of the standby").shownAs(() -> launchPending(ctx));
    }
    YarnReport application = observed.application();
    boolean waiting =
        observed.jobManager().current() != null
            && observed.job() == null
            && !observed.overForYarn()
            && (application == null || application.attempt() <= 1);
    return waiting
        ? Lineup.callUp(ctx, run, standby).then(ledger -> promote(ctx.with(ledger), standby, run))
        : Lineup.discardRollbackStandby(ctx, standby);
  }

  private static Decision lineUp(ReconcileContext ctx, Plan.Run run) {
    Optional<String> closure = HostSession.closure(ctx, run.revision().session());
    if (closure.isPresent()) {
      return Decision.waitFor("its session")
          .shownAs(() -> Readiness.working(Reason.WAITING_FOR_SESSION, closure.get()));
    }
    Optional<List<String>> unknownApplications = NextDeployment.unknownApplications(ctx);
    if (unknownApplications.isEmpty()) {
      return Decision.waitFor("YARN's list of applications").shownAs(() -> launchPending(ctx));
    }
    if (!unknownApplications.get().isEmpty()) {
      return Decision.waitFor("an unknown application to end")
          .shownAs(
              () ->
                  Readiness.working(
                      Reason.STRAY_APPLICATION,
                      "%s runs under this resource's tag, but neither status nor the state folder knows it; stop it with a savepoint and set job.initialSavepointPath"
                          .formatted(String.join(", ", unknownApplications.get()))));
    }
    String name = run.revision().session();
    Deployment session = name == null ? null : HostSession.open(ctx, name);
    String adoptee = Adoption.target(ctx, run.revision());
    return (adoptee != null
            ? Adoption.lineUp(ctx, run, adoptee, session)
            : Reservation.make(ctx, run, session))
        .shownAs(() -> launchPending(ctx));
  }

  private static Readiness launchPending(ReconcileContext ctx) {
    Deployment current = ctx.ledger().current();
    return current != null && Goal.wanted(ctx) == null
        ? JobCondition.of(ctx, current)
        : Readiness.working(Reason.STARTING, "Waiting for a turn to launch");
  }

  private static Decision.Commit promote(ReconcileContext ctx, Deployment next, Plan.Run run) {
    Ledger ledger = ctx.ledger();
    Deployment last = ledger.current();
    End.Outcome before = last == null ? null : requireNonNull(last.end()).outcome();
    int restarts =
        run.purpose() != Action.Type.RESTART
            ? 0
            : ledger.restarts() + (before == End.Outcome.FAILED ? 1 : 0);
    Optional<Ledger.Leftover> claimed = ClaimPolicy.claimable(ctx, next, run.start());
    Deployment promoted =
        next.withStart(run.start())
            .withTrialMillis(0)
            .withPredecessor(last == null ? null : last.number())
            .withClaims(claimed.isPresent());
    Ledger.Candidate candidate = ledger.candidate();
    boolean usedUp = candidate != null && candidate.revision().equals(next.revision());
    Ledger after =
        ledger
            .withCurrent(promoted)
            .withNext(null)
            .withCandidate(usedUp ? null : candidate)
            .withParked(null)
            .withRestarts(restarts)
            .withLeftovers(
                ledger.leftovers().stream()
                    .map(left -> claimed.equals(Optional.of(left)) ? left.withShared(true) : left)
                    .toList());
    return Decision.Commit.of(
        next.adoption() == null ? Runs.begun(ctx, after) : Adoption.install(ctx, after, promoted));
  }
}
