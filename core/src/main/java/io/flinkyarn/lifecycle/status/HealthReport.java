package io.flinkyarn.lifecycle.status;

import io.flinkyarn.api.CheckpointsStatus;
import io.flinkyarn.api.Condition;
import io.flinkyarn.api.Durations;
import io.flinkyarn.api.LoadStatus;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.message.Readiness;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.message.Text;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.plan.Ailment;
import io.flinkyarn.lifecycle.plan.Autoscaled;
import io.flinkyarn.lifecycle.scaling.LoadSummary;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What status says of the job's own well-being, whatever the manifest asks for meanwhile. */
final class HealthReport {
  private static final String TYPE = "Healthy";

  private HealthReport() {}

  static Optional<Condition> condition(ReconcileContext ctx, List<Condition> before) {
    Deployment live = ctx.live();
    if (live == null || !Ailment.appliesTo(live)) {
      return Optional.empty();
    }
    DeploymentObservation observed = ctx.observed(live);
    if (observed.lastJob() == null || observed.jobManager().lost(ctx.now())) {
      return Optional.of(
          condition(
              ctx, before, "Unknown", Reason.OBSERVING, "Its JobManager does not report the job"));
    }
    return Optional.of(
        Ailment.of(ctx, live)
            .map(
                ailment ->
                    condition(ctx, before, "False", ailment.reason(), Text.line(ailment.message())))
            .orElseGet(() -> condition(ctx, before, "True", Reason.STABLE, "")));
  }

  static @Nullable CheckpointsStatus checkpoints(
      ReconcileContext ctx, @Nullable CheckpointsStatus before) {
    Deployment live = ctx.live();
    if (live == null || !Mode.of(live).isOneJob()) {
      return null;
    }
    JobReport job = ctx.observed(live).lastJob();
    if (job == null) {
      return before;
    }
    JobReport.Cost cost = job.checkpointCost();
    if (cost == null) {
      return job.failedCheckpoints() == 0
          ? null
          : new CheckpointsStatus(null, null, job.failedCheckpoints());
    }
    return new CheckpointsStatus(
        Durations.format(cost.duration()), cost.bytes(), job.failedCheckpoints());
  }

  /** A new operator leaves the last figures until it has its own. */
  static @Nullable LoadStatus load(ReconcileContext ctx, @Nullable LoadStatus before) {
    Deployment live = ctx.live();
    return live == null || !Autoscaled.isMeasurable(live)
        ? null
        : LoadSummary.of(ctx.seen().load()).orElse(before);
  }

  private static Condition condition(
      ReconcileContext ctx, List<Condition> before, String status, Reason reason, String message) {
    return new Condition(
        TYPE,
        status,
        reason.word(),
        message,
        ctx.manifest().generation(),
        Readiness.since(before, TYPE, status, ctx.now()));
  }
}
