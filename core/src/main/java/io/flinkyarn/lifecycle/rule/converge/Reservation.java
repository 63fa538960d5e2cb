package io.flinkyarn.lifecycle.rule.converge;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.FlinkApplicationSpec.Handover;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.api.ledger.Start;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.plan.DueRun;
import io.flinkyarn.lifecycle.plan.FixedPorts;
import io.flinkyarn.lifecycle.plan.Plan;
import io.flinkyarn.lifecycle.plan.QueueRoom;
import io.flinkyarn.lifecycle.plan.Rewind;
import io.flinkyarn.lifecycle.transition.Launching;
import io.flinkyarn.lifecycle.transition.Lineup;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a warm or a cold handover, and gets the next deployment its turn, its folders and its
 * ids.
 */
final class Reservation {
  private enum Kind {
    WARM,
    CHECK_ONLY,
    COLD
  }

  private Reservation() {}

  static Decision make(ReconcileContext ctx, Plan.Run run, @Nullable Deployment session) {
    Deployment live = ctx.live();
    Ledger.Candidate candidate = ctx.ledger().candidate();
    // A standby's main would run before it could be told the time of its run.
    if (live == null
        || ctx.manifest().scheduled()
        || candidate == null
        || !live.reached(Deployment.Stage.RUNNING)
        || ctx.observed(live).health().notRunning()) {
      return reserve(ctx, run, Kind.COLD, session);
    }
    if (candidate.coldBecause() != null || ctx.manifest().handover() == Handover.COLD) {
      return !candidate.checked() && worthChecking(ctx, live, run)
          ? check(ctx, run, session)
          : reserve(ctx, run, Kind.COLD, session);
    }
    return ctx.manifest().handover() == Handover.AUTO
        ? warmIfPossible(ctx, live, run, session)
        : reserve(ctx, run, Kind.WARM, session);
  }

  private static Decision warmIfPossible(
      ReconcileContext ctx, Deployment live, Plan.Run run, @Nullable Deployment session) {
    if (Rewind.toCheckpointOf(ctx, live)) {
      return Lineup.goCold(
          ctx,
          "the running job could replace the checkpoint to start from while a standby warms up");
    }
    Decision reserve = reserve(ctx, run, Kind.WARM, session);
    if (session != null) {
      return reserve; // A session job's standby takes no room and no port.
    }
    Optional<String> hindrance = FixedPorts.hindrance(ctx.manifest().spec());
    if (hindrance.isPresent()) {
      return Lineup.goCold(ctx, hindrance.get());
    }
    String queue = QueueRoom.queueOf(ctx, run.revision());
    Revision.Size size = run.revision().sizeFor(run.revision().slotsExpected());
    return QueueRoom.ifFits(
        ctx,
        queue,
        size,
        reserve,
        () ->
            Lineup.goCold(
                ctx,
                "queue %s has no room for a standby of %d MiB and %d cores beside the running job"
                    .formatted(queue, size.memoryMiB(), size.cores())));
  }

  private static boolean worthChecking(ReconcileContext ctx, Deployment live, Plan.Run run) {
    return ctx.manifest().checksStateFirst()
        && run.revision().checksState()
        && Mode.of(run.revision()).isOneJob()
        && run.start().kind() != Start.Kind.FRESH
        && !live.runsBatch()
        && !Rewind.toCheckpointOf(ctx, live);
  }

  private static Decision check(ReconcileContext ctx, Plan.Run run, @Nullable Deployment session) {
    Decision reserve = reserve(ctx, run, Kind.CHECK_ONLY, session);
    String queue = QueueRoom.queueOf(ctx, run.revision());
    return session != null
        ? reserve
        : QueueRoom.ifFits(
            ctx,
            queue,
            run.revision().jobManager(),
            reserve,
            () ->
                Lineup.skipCheck(
                    ctx.ledger(), "queue %s has no room for a second JobManager".formatted(queue)));
  }

  private static Decision reserve(
      ReconcileContext ctx, Plan.Run run, Kind kind, @Nullable Deployment session) {
    boolean urgent =
        ctx.ledger().current() != null
            && DueRun.of(ctx).isEmpty()
            && (ctx.live() == null || Rewind.toCheckpointOf(ctx, requireNonNull(ctx.live())));
    return Launching.reserve(
        ctx,
        urgent,
        session,
        draft ->
            Lineup.enter(
                ctx,
                run,
                session,
                draft.warm(kind != Kind.COLD).checkOnly(kind == Kind.CHECK_ONLY)));
  }
}
