package io.flinkyarn.lifecycle.rule.sync;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.observation.YarnReport;
import java.time.Duration;
import java.time.Instant;

/**
 * Gives up a JobManager that YARN would wait ten minutes for. Silence towards the operator is not
 * enough for that: the JobManager must also ignore a call in the state folder, while the operator
 * finds that folder at work.
 */
public final class RollCall implements Rule {
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(15);

  /** The wait is made of looks that succeed, so that an outage of storage does not count. */
  private static final int LOOKS = 15;

  /** A JobManager that has answered, and is still out of the operator's reach, is called again. */
  private static final Duration ROUND = Duration.ofMinutes(1);

  @Override
  public Decision decide(ReconcileContext ctx) {
    Deployment live = ctx.live();
    if (live == null || live.lease().isEmpty() || ctx.manifest().orphaning()) {
      return Decision.NOT_APPLICABLE;
    }
    DeploymentObservation observed = ctx.observed(live);
    YarnReport application = observed.application();
    Instant silentSince = observed.jobManager().silentSince();
    if (silentSince == null
        || application == null
        || application.address() == null
        || !Deployment.address(live.tls(), application.address()).equals(live.address())) {
      return Decision.NOT_APPLICABLE;
    }
    Duration lease = live.lease().orElseThrow();
    Duration wait =
        lease.compareTo(LONGEST_WAIT.multipliedBy(2)) < 0 ? lease.dividedBy(2) : LONGEST_WAIT;
    // A JobManager that only pauses is given most of its lease.
    Instant first = silentSince.plus(lease.multipliedBy(2).dividedBy(3)).minus(wait);
    return ctx.after(
        first,
        "the JobManager to answer",
        () -> {
          long rounds = Duration.between(first, ctx.now()).dividedBy(ROUND);
          return look(
              ctx,
              live,
              application.attempt(),
              first.plus(ROUND.multipliedBy(rounds)),
              0,
              wait.dividedBy(LOOKS));
        });
  }

  private static Decision look(
      ReconcileContext ctx, Deployment live, int attempt, Instant call, int look, Duration gap) {
    Effect.CallRoll effect = new Effect.CallRoll(live.number(), attempt, call.toEpochMilli(), look);
    return ctx.await(
        effect,
        missing -> {
          if (!missing) {
            return Decision.waitUntil(call.plus(ROUND), "the next roll call");
          }
          return look == LOOKS
              ? giveUp(ctx, live)
              : ctx.after(
                  ctx.finished(effect).plus(gap),
                  "the JobManager to answer the roll call",
                  () -> look(ctx, live, attempt, call, look + 1, gap));
        });
  }

  private static Decision giveUp(ReconcileContext ctx, Deployment live) {
    String message =
        "The JobManager at %s answers neither the operator nor a call in the state folder, so its node is taken to be dead or cut off"
            .formatted(live.address());
    return ctx.beginEnd(
        live,
        End.of(End.Outcome.FAILED, End.Proof.FENCING, ctx.now(), message).withBlameless(true));
  }
}
