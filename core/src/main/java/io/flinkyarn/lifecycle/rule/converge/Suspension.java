package io.flinkyarn.lifecycle.rule.converge;

import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.lifecycle.message.Notice;
import io.flinkyarn.lifecycle.plan.Goal;
import io.flinkyarn.lifecycle.plan.RemainingState;
import io.flinkyarn.lifecycle.transition.Actions;

/**
 * Concludes a suspend or a cancel once no job runs, and keeps a resume from running a finished job
 * again.
 */
public final class Suspension implements Rule {
  @Override
  public Decision decide(ReconcileContext ctx) {
    Manifest manifest = ctx.manifest();
    Ledger ledger = ctx.ledger();
    if (manifest.wantsJob() && ledger.parked() != null && manifest.scheduled()) {
      return Decision.Commit.of(
          ledger.withParked(null), Notice.normal("Resumed", "The job runs on its schedule again"));
    }
    if (manifest.wantsJob() && ledger.parked() != null && Goal.staysFinished(ctx)) {
      return Decision.Commit.of(
          ledger.withParked(null),
          Notice.normal(
              "NotResumed",
              "The job had already ended, so it is not run again. To run it again, change"
                  + " restartNonce"));
    }
    if (manifest.deleting()
        || manifest.wantsJob()
        || ledger.parked() == manifest.state()
        || !ctx.vacant()) {
      return Decision.NOT_APPLICABLE;
    }
    return Actions.succeed(
        ctx.with(ledger.withParked(manifest.state()).withDownSince(null)),
        RemainingState.whatIsLeft(ledger));
  }
}
