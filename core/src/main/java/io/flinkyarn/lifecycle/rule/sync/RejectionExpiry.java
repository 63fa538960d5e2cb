package io.flinkyarn.lifecycle.rule.sync;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger.Rejection;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.plan.Goal;
import io.flinkyarn.lifecycle.plan.RetryPolicy;
import java.time.Instant;

/**
 * Forgets a rejection together with the manifest that it was about, or with the job that was in the
 * way.
 */
public final class RejectionExpiry implements Rule {
  @Override
  public Decision decide(ReconcileContext ctx) {
    Rejection rejection = ctx.ledger().rejection();
    if (rejection == null) {
      return Decision.NOT_APPLICABLE;
    }
    Instant retryAt = rejection.retryAt();
    boolean ofSavepoint = RetryPolicy.is(ctx, Reason.SAVEPOINT_FAILED);
    boolean aboutTheJob = ofSavepoint || RetryPolicy.is(ctx, Reason.NO_CHECKPOINT);
    if (!rejection.attempt().equals(ctx.manifest().attempt())
        || (aboutTheJob && ctx.vacant())
        || (retryAt == null ? ofSavepoint && needsNoSavepoint(ctx) : !Goal.isOpen(ctx))) {
      return Decision.Commit.of(ctx.ledger().withRejection(null));
    }
    if (retryAt == null) {
      return Decision.waitFor("an edit of the manifest");
    }
    return ctx.after(retryAt, "the time to try the manifest again", () -> Decision.NOT_APPLICABLE);
  }

  /** A job that is not running is upgraded or suspended from its newest checkpoint. */
  private static boolean needsNoSavepoint(ReconcileContext ctx) {
    Deployment live = ctx.live();
    return live != null && !ctx.manifest().deleting() && ctx.observed(live).health().notRunning();
  }
}
