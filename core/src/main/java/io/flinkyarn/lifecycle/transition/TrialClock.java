package io.flinkyarn.lifecycle.transition;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import java.time.Duration;

/**
 * Stores how much of {@code rollback.timeout} a deployment has used, as a standby or on trial, so
 * that the time runs out however often the operator restarts.
 */
public final class TrialClock {
  /** A restart of the operator loses one step at most. */
  private static final int STEPS = 10;

  private static final Duration SHORTEST_STEP = Duration.ofSeconds(10);

  private TrialClock() {}

  public static Decision store(ReconcileContext ctx, Deployment deployment) {
    long timeout = ctx.manifest().trialTimeout().toMillis();
    long used = ctx.observed(deployment).health().known().toMillis();
    long step = Math.max(timeout / STEPS, SHORTEST_STEP.toMillis());
    return deployment.reached(Deployment.Stage.SUBMITTED)
            && deployment.trialMillis() < timeout
            && used >= Math.min(deployment.trialMillis() + step, timeout)
        ? ctx.commit(deployment.withTrialMillis(used))
        : Decision.NOT_APPLICABLE;
  }
}
