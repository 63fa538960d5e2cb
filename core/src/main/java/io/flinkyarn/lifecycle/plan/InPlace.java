package io.flinkyarn.lifecycle.plan;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.FlinkSavepointStatus;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.message.Readiness;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.observation.JobLayout;
import io.flinkyarn.lifecycle.observation.JobReport;
import java.util.Optional;

/** Questions about changing a job's parallelism in its running application. */
public final class InPlace {
  public static final Readiness WAITING =
      Readiness.working(Reason.RESCALING, "Waiting for a good time to rescale");

  private InPlace() {}

  /** Why a deployment's job can never be rescaled in place, if it cannot. */
  public static Optional<String> hindrance(Deployment deployment) {
    if (deployment.elasticity() == null) {
      return Optional.of(
          deployment.adoption() != null
              ? "the job was adopted, and can be rescaled only after its next redeploy"
              : "the job is not a stream under Flink's adaptive scheduler");
    }
    // The tasks go on from the last checkpoint, and without one would begin again.
    return requireNonNull(deployment.program()).checkpoints()
        ? Optional.empty()
        : Optional.of("the job takes no checkpoints");
  }

  /**
   * Whether the edit that waits is carried out in place. The ledger alone decides, so that an
   * operator which has not heard from the job yet does not begin an upgrade.
   */
  public static boolean servesEdit(ReconcileContext ctx) {
    Deployment live = ctx.live();
    return live != null
        && isSettled(live)
        && requireNonNull(live.elasticity()).followsManifest()
        && ctx.manifest().wantsJob()
        && !ctx.manifest().scheduled()
        && Goal.candidate(ctx) == null
        && !RestorePolicy.usesInitialSavepoint(ctx)
        && ctx.manifest().differsInParallelismAlone(live.revision());
  }

  /** Whether it has passed its trial, with a checkpoint to go on from, and is not being stopped. */
  public static boolean isSettled(Deployment live) {
    return live.reached(Deployment.Stage.STABLE)
        && live.committed()
        && live.stop() == null
        && hindrance(live).isEmpty();
  }

  /** Whether a restart of its tasks would now cost the job no more than a moment. */
  public static boolean isGoodTime(ReconcileContext ctx, Deployment live) {
    DeploymentObservation observed = ctx.observed(live);
    JobReport job = observed.job();
    return isSettled(live)
        && live.rescale() == null
        && ctx.ledger().next() == null
        && job != null
        && job.allTasksUp()
        && ctx.seen().savepoints().stream()
            .noneMatch(known -> known.status().phase() == FlinkSavepointStatus.State.IN_PROGRESS);
  }

  /** Whether the job runs, but has stopped completing the checkpoints that a rescale needs. */
  public static boolean lacksCheckpoints(ReconcileContext ctx, Deployment live) {
    return JobHealth.checkpointTrouble(live, ctx.observed(live)).isPresent();
  }

  /** The TaskManagers that YARN would have to add for so many slots. */
  public static int taskManagersLacking(Deployment live, JobLayout layout, int slots) {
    return Math.max(
        0, live.revision().taskManagersFor(slots) - layout.slots() / live.revision().slots());
  }

  public static Effect.ReadLayout layoutOf(Deployment live) {
    return new Effect.ReadLayout(requireNonNull(live.address()), live.jobId());
  }
}
