package io.flinkyarn.lifecycle.rule.converge;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.Rescaling;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.api.ledger.Sizing;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.observation.JobLayout;
import io.flinkyarn.lifecycle.plan.Goal;
import io.flinkyarn.lifecycle.plan.InPlace;
import io.flinkyarn.lifecycle.plan.QueueRoom;
import io.flinkyarn.lifecycle.plan.SpecValidator;
import io.flinkyarn.lifecycle.transition.Rejections;
import io.flinkyarn.lifecycle.transition.Rescales;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** Carries out an edit of {@code job.parallelism} alone in the running application. */
public final class Resizing implements Rule {
  private static final Duration LAYOUT_FRESH = Duration.ofSeconds(15);

  @Override
  public Decision decide(ReconcileContext ctx) {
    Deployment live = ctx.live();
    if (live == null || live.rescale() != null || Goal.pursued(ctx) != Action.Type.RESCALE) {
      return Decision.NOT_APPLICABLE;
    }
    Optional<String> objection = SpecValidator.ofAnyEdit(ctx);
    if (objection.isPresent()) {
      return Rejections.untilEdited(ctx, Reason.INVALID_SPEC, objection.get());
    }
    if (ctx.observed(live).health().notRunning()) {
      return Rescales.upgradeInstead(ctx, live, "the job is not running");
    }
    if (InPlace.lacksCheckpoints(ctx, live)) {
      return Rescales.upgradeInstead(ctx, live, "the job has stopped completing checkpoints");
    }
    Decision decision =
        InPlace.isGoodTime(ctx, live)
            ? ctx.await(
                InPlace.layoutOf(live),
                ctx.now().minus(LAYOUT_FRESH),
                layout -> resize(ctx, live, layout))
            : Decision.waitFor("every task to run, with no savepoint under way");
    return decision.shownAs(() -> InPlace.WAITING);
  }

  private static Decision resize(ReconcileContext ctx, Deployment live, JobLayout layout) {
    Manifest manifest = ctx.manifest();
    int parallelism = requireNonNull(manifest.spec().job().parallelism());
    Map<String, Integer> vertices = requireNonNull(live.elasticity()).uniformly(parallelism);
    for (JobLayout.Vertex vertex : layout.vertices()) {
      if (vertices.getOrDefault(vertex.id(), 0) > vertex.maxParallelism()) {
        return Rescales.upgradeInstead(
            ctx,
            live,
            "%s has a max parallelism of %d".formatted(vertex.name(), vertex.maxParallelism()));
      }
    }
    int slots = layout.slotsFor(vertices);
    Revision after =
        live.revision()
            .withFingerprint(manifest.fingerprint())
            .withGeneration(manifest.generation())
            .withParallelism(parallelism)
            .withSizing(new Sizing(vertices, slots, false));
    Decision begin =
        Rescales.begin(
            ctx, after, Rescaling.Cause.MANIFEST, "Rescaling to job.parallelism " + parallelism);
    int lacking = InPlace.taskManagersLacking(live, layout, slots);
    // An upgrade would stop the job, and then find no room either.
    return lacking == 0
        ? begin
        : QueueRoom.forTaskManagers(
            ctx,
            after,
            room ->
                lacking <= room
                    ? begin
                    : Rejections.forNow(
                        ctx,
                        Reason.RESCALE_FAILED,
                        "job.parallelism %d takes %d more TaskManagers, and queue %s has room for %d. The job runs on as it is, and this is tried again"
                            .formatted(parallelism, lacking, QueueRoom.queueOf(ctx, after), room)));
  }
}
