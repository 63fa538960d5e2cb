package io.flinkyarn.lifecycle.rule.cleanup;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.HighAvailability;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Ledger.Leftover;
import io.flinkyarn.api.ledger.RestorePoint;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.effect.EffectRun;
import io.flinkyarn.lifecycle.message.Notice;
import io.flinkyarn.lifecycle.mode.HostedJobs;
import io.flinkyarn.lifecycle.observation.Verdict;
import io.flinkyarn.lifecycle.plan.ClaimPolicy;
import io.flinkyarn.lifecycle.plan.Rewind;
import io.flinkyarn.lifecycle.transition.Leftovers;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Removes the application, the folders and the HA data of each deployment that is over. */
public final class LeftoverRemoval implements Rule {
  private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(2);

  private static final Duration LOOK_AGAIN = Duration.ofMinutes(1);

  /** About two minutes' worth. An ensemble that is gone for good must not block a delete. */
  private static final int REMOVALS_TRIED = 12;

  @Override
  public Decision decide(ReconcileContext ctx) {
    Decision decision = Decision.NOT_APPLICABLE;
    for (Leftover leftover : ctx.ledger().leftovers()) {
      decision = decision.or(() -> HandoverFirst.then(ctx, () -> tidy(ctx, leftover)));
    }
    return decision;
  }

  private static Decision tidy(ReconcileContext ctx, Leftover leftover) {
    if (!leftover.disposed()) {
      return dispose(ctx, leftover);
    }
    if (leftover.adopted()) {
      return ctx.await(
          new Effect.ReleaseClaim(leftover.applicationId(), leftover.jobId()),
          done -> replace(ctx, leftover, leftover.withAdopted(false)));
    }
    String folder = leftover.checkpoints();
    if (folder != null && !leftover.holdsState() && Rewind.namesCheckpointOf(ctx, leftover)) {
      // A job that fails or dies after the savepoint of its stop has not deleted its checkpoints.
      return ctx.await(
          new Effect.FindCheckpoints(folder),
          found ->
              found
                  ? replace(ctx, leftover, leftover.withHoldsState(true))
                  : tidyCheckpoints(ctx, leftover));
    }
    return tidyCheckpoints(ctx, leftover);
  }

  private static Decision tidyCheckpoints(ReconcileContext ctx, Leftover leftover) {
    String folder = leftover.checkpoints();
    boolean deleted = ctx.manifest().deleting() && !ctx.manifest().orphaning() && ctx.vacant();
    boolean named = leftover.holdsState() && Rewind.namesCheckpointOf(ctx, leftover);
    if (folder == null
        || (leftover.holdsState()
            && deleted
            && (named
                || mayHoldLastState(ctx.ledger(), leftover)
                || (leftover.shared() && ClaimPolicy.deleteLeavesCheckpoint(ctx))))) {
      return replace(ctx, leftover, null);
    }
    return (!leftover.holdsState() || deleted || (superseded(ctx) && !named))
            && !HostedJobs.awaited(ctx, leftover.applicationId())
        ? whenUnused(
            ctx,
            leftover,
            () ->
                ctx.await(
                    new Effect.RemoveCheckpoints(folder), done -> replace(ctx, leftover, null)))
        : Decision.waitFor("its checkpoints to be of no more use");
  }

  /** An application that ends in order shows in YARN with its job's outcome, and not as killed. */
  private static Decision dispose(ReconcileContext ctx, Leftover leftover) {
    // With high availability, the reports hold the result that keeps the job from running again.
    Effect<Effect.Done> dispose =
        leftover.highAvailability() == null
            ? new Effect.Dispose(
                leftover.number(), leftover.spared() ? null : leftover.applicationId())
            : new Effect.Fence(leftover.number(), leftover.applicationId());
    Supplier<Decision> kill =
        () ->
            ctx.await(
                dispose,
                done ->
                    removeData(
                        ctx,
                        leftover,
                        ctx.finished(dispose),
                        replace(ctx, leftover, leftover.withDisposed(true))));
    if (leftover.address() == null) {
      return kill.get();
    }
    Effect.ShutDown ask = new Effect.ShutDown(leftover.address(), leftover.jobId());
    return ctx.await(
        ask,
        // Answer or not, a JobManager may be about to archive its job in the reports.
        asked ->
            ctx.after(
                ctx.finished(ask).plus(SHUTDOWN_TIMEOUT), "the JobManager to shut down", kill));
  }

  /** Unless a folder is shared, a successor's first checkpoint owes nothing to it. */
  private static boolean superseded(ReconcileContext ctx) {
    Deployment live = ctx.live();
    return live != null && live.reached(Deployment.Stage.STABLE) && live.committed();
  }

  /** Goes on once no checkpoint that is still of use refers to a file in a shared folder. */
  private static Decision whenUnused(
      ReconcileContext ctx, Leftover leftover, Supplier<Decision> then) {
    Deployment live = ctx.live();
    if (!leftover.shared() || live == null) {
      return then.get();
    }
    Decision inUse = Decision.waitFor("its files to be compacted away");
    Optional<List<String>> folders = ClaimPolicy.foldersInUse(ctx, live);
    if (folders.isEmpty()) {
      return inUse;
    }
    List<String> shared =
        ctx.ledger().leftovers().stream().filter(Leftover::shared).map(Leftover::jobId).toList();
    Effect.FindSharedFiles find = new Effect.FindSharedFiles(folders.get(), shared);
    return ctx.await(
        find,
        used ->
            used.contains(leftover.jobId())
                ? inUse.or(() -> ctx.repeat(find, LOOK_AGAIN))
                : then.get());
  }

  /** A delete that took no savepoint leaves the newest checkpoint to its owner. */
  private static boolean mayHoldLastState(Ledger ledger, Leftover leftover) {
    RestorePoint head = ledger.line().head();
    return head != null
        && (!head.known()
            || (head.path() != null && head.path().contains("/" + leftover.jobId() + "/")));
  }

  private static Decision.Commit replace(
      ReconcileContext ctx, Leftover old, @Nullable Leftover changed) {
    return Decision.Commit.of(
        ctx.ledger()
            .withLeftovers(
                ctx.ledger().leftovers().stream()
                    .flatMap(
                        each -> each.equals(old) ? Stream.ofNullable(changed) : Stream.of(each))
                    .toList()));
  }

  /**
   * Removes a killed application's HA data, once its JobManager can no longer write that again, and
   * then goes on.
   */
  private static Decision removeData(
      ReconcileContext ctx, Ledger.Leftover leftover, Instant killed, Decision.Commit then) {
    HighAvailability place = leftover.highAvailability();
    if (place == null) {
      return then;
    }
    var removal = new Effect.RemoveHaData(leftover.number(), place, leftover.applicationId());
    EffectRun last = ctx.seen().attempts().get(removal);
    if (last != null && last.failures() >= REMOVALS_TRIED) {
      return then.and(
          Notice.warning(
              "HaDataLeft",
              "The HA data of %s could not be removed: %s"
                  .formatted(leftover.applicationId(), last.error())));
    }
    return ctx.after(
        killed.plus(Leftovers.GRACE),
        "the killed JobManager to be gone",
        () ->
            ctx.await(
                removal,
                verdict ->
                    verdict instanceof Verdict.Refused<Effect.Done> refused
                        ? then.and(Notice.warning("HaDataLeft", refused.message()))
                        : then));
  }
}
