package io.flinkyarn.lifecycle.rule.converge;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.FlinkApplicationSpec.DeletePolicy;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.JobSpec.UpgradeMode;
import io.flinkyarn.api.SavepointCause;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Program;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.lifecycle.manifest.SavepointPaths;
import io.flinkyarn.lifecycle.message.Readiness;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.mode.HostedJobs;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.plan.JobHealth;
import io.flinkyarn.lifecycle.plan.NextDeployment;
import io.flinkyarn.lifecycle.plan.RemainingState;
import io.flinkyarn.lifecycle.plan.RestorePolicy;
import io.flinkyarn.lifecycle.plan.RetryPolicy;
import io.flinkyarn.lifecycle.plan.Rewind;
import io.flinkyarn.lifecycle.plan.SavepointFormats;
import io.flinkyarn.lifecycle.plan.Trial;
import io.flinkyarn.lifecycle.transition.Rejections;
import io.flinkyarn.lifecycle.transition.Stops;
import java.time.Instant;

/** Decides when and how a live job is ended for the manifest's sake, without risk to its state. */
public final class StopPolicy implements Rule {
  @Override
  public Decision decide(ReconcileContext ctx) {
    Deployment live = ctx.live();
    Manifest manifest = ctx.manifest();
    if (live == null || manifest.orphaning()) {
      return Decision.NOT_APPLICABLE;
    }
    if (manifest.deleting()
        ? manifest.deletePolicy() == DeletePolicy.CANCEL
        : manifest.state() == JobSpec.State.CANCELLED) {
      return cancel(ctx, live);
    }
    // The restart of a rescale would fail a savepoint.
    if (live.stop() != null
        || live.rescale() != null
        || RetryPolicy.barred(ctx)
        || (manifest.wantsJob() && !NextDeployment.ready(ctx))) {
      return Decision.NOT_APPLICABLE;
    }
    Decision decision =
        manifest.wantsJob()
            ? retire(ctx, live, manifest.upgradeMode(), SavepointCause.UPGRADE)
            : retire(
                ctx,
                live,
                UpgradeMode.SAVEPOINT,
                manifest.deleting() ? SavepointCause.DELETE : SavepointCause.SUSPEND);
    return decision.shownAs(
        () ->
            Readiness.working(
                Reason.STOPPING,
                "Waiting until the job can be stopped safely: "
                    + JobHealth.shortfall(live, ctx.observed(live))));
  }

  private static Decision retire(
      ReconcileContext ctx, Deployment live, UpgradeMode mode, SavepointCause cause) {
    if (!Mode.of(live).runsMain()) {
      return HostedJobs.empty(ctx, live)
          ? cancel(ctx, live)
          : Decision.waitFor("the session to be seen empty");
    }
    DeploymentObservation observed = ctx.observed(live);
    JobReport job = observed.job();
    if (job == null) {
      return observed.showsUnbegun(live)
          ? cancel(ctx, live)
          : Decision.waitFor("a report of the job");
    }
    Program program = live.program();
    if (program == null) {
      return Decision.waitFor("the launcher's report");
    }
    boolean failing = observed.health().notRunning();
    if (Rewind.toCheckpointOf(ctx, live)) {
      return keepingCheckpoint(ctx, live);
    }
    if (mode == UpgradeMode.STATELESS || !program.streaming() || !Mode.of(live).isOneJob()) {
      return cancel(ctx, live);
    }
    if (mode == UpgradeMode.SAVEPOINT && !failing) {
      if (SavepointFormats.impossible(ctx.manifest(), live)) {
        return Rejections.untilEdited(
            ctx,
            Reason.SAVEPOINT_FAILED,
            SavepointFormats.CANONICAL_IMPOSSIBLE + ". The job runs on");
      }
      return job.allTasksUp()
          ? Stops.withSavepoint(ctx, live, cause)
          : Decision.waitFor("all tasks to run");
    }
    if (cause == SavepointCause.DELETE) {
      return live.committed() || live.stops() > 0
          ? Rejections.forNow(
              ctx,
              Reason.SAVEPOINT_FAILED,
              "The job is not running, so it cannot take a savepoint; set deletePolicy: cancel to"
                  + " end it and keep its last checkpoint"
                  + JobHealth.lastFailure(observed))
          : cancel(ctx, live);
    }
    boolean rewinding =
        cause == SavepointCause.UPGRADE
            && ctx.ledger().line().head() != null
            && RestorePolicy.usesInitialSavepoint(ctx);
    return rewinding ? cancel(ctx, live) : onCheckpoint(ctx, live, program, failing);
  }

  /** A cancel keeps the checkpoint that the manifest names, which a stop would delete. */
  private static Decision keepingCheckpoint(ReconcileContext ctx, Deployment live) {
    String path = requireNonNull(RestorePolicy.initialSavepoint(ctx));
    return ctx.await(
        new Effect.FindSnapshot(SavepointPaths.folderOf(path)),
        ctx.now().minus(Stops.INSPECTION_FRESH),
        found ->
            found
                ? cancel(ctx, live)
                : Rejections.untilEdited(ctx, Reason.INVALID_SPEC, Rewind.replaced(path)));
  }

  /** Cancels a job only if what it has committed can be found afterwards. */
  private static Decision onCheckpoint(
      ReconcileContext ctx, Deployment live, Program program, boolean failing) {
    Effect.InspectSnapshots inspect = new Effect.InspectSnapshots(live);
    return ctx.await(
        inspect,
        ctx.now().minus(Stops.INSPECTION_FRESH),
        stored -> {
          String doubt = RemainingState.doubtWithoutCheckpoint(live, program);
          if (Stops.recoverable(ctx, live, program, stored)) {
            return failing ? cancel(ctx, live) : afterFreshCheckpoint(ctx, live);
          }
          if (doubt == null && program.checkpoints() && !Trial.overdue(ctx, live)) {
            return Decision.waitFor("the first checkpoint, which its trial triggers");
          }
          return Rejections.forNow(
              ctx,
              Reason.NO_CHECKPOINT,
              "The job was left as it is, since no checkpoint of it could be confirmed: %s. Set %s"
                  .formatted(
                      requireNonNullElse(
                          doubt, program.checkpoints() ? "it has completed none" : "it takes none"),
                      wayOut(ctx, failing)));
        });
  }

  /**
   * The successor then replays only a moment. If the checkpoint fails, the one before it serves.
   */
  private static Decision afterFreshCheckpoint(ReconcileContext ctx, Deployment live) {
    Effect.TakeCheckpoint take =
        new Effect.TakeCheckpoint(requireNonNull(live.address()), live.jobId());
    boolean stale = ctx.finished(take).isBefore(ctx.now().minus(Stops.INSPECTION_FRESH));
    return ctx.await(take, stale ? ctx.now() : Instant.EPOCH, taken -> cancel(ctx, live))
        .shownAs(
            () ->
                Readiness.working(
                    Reason.STOPPING, "Taking a last checkpoint before the job is cancelled"));
  }

  private static String wayOut(ReconcileContext ctx, boolean failing) {
    if (!ctx.manifest().wantsJob()) {
      return "job.state: cancelled to end it all the same";
    }
    return failing
        ? "upgradeMode: stateless, or redeploy from a savepoint with savepointRedeployNonce"
        : "upgradeMode: savepoint";
  }

  private static Decision cancel(ReconcileContext ctx, Deployment live) {
    DeploymentObservation observed = ctx.observed(live);
    // A failing job that is replaced must not become the target of a rollback.
    End end =
        observed.health().notRunning() && ctx.manifest().wantsJob()
            ? End.of(
                End.Outcome.FAILED,
                End.Proof.CANCELLING,
                ctx.now(),
                "The job was not running" + JobHealth.lastFailure(observed))
            : End.of(
                End.Outcome.CANCELLED,
                End.Proof.CANCELLING,
                ctx.now(),
                Mode.of(live).runsMain() ? "The job was cancelled" : "The session was shut down");
    return ctx.beginEnd(live, end);
  }
}
