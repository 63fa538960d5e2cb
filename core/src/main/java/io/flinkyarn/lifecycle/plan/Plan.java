package io.flinkyarn.lifecycle.plan;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Line;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.api.ledger.Start;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.effect.Backoff;
import io.flinkyarn.lifecycle.message.KnownCause;
import io.flinkyarn.lifecycle.message.Reason;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** What should run next. */
public sealed interface Plan {
  Plan REST = new Rest();

  Backoff RESTARTS = new Backoff(Duration.ofSeconds(5), Duration.ofMinutes(5));

  /** For a revision that has never run, whose restart ends no downtime and seldom helps. */
  Backoff FIRST_STARTS = new Backoff(Duration.ofMinutes(1), Duration.ofMinutes(15));

  /** Nothing other than what there is. */
  record Rest() implements Plan {}

  /**
   * This revision.
   *
   * @param start final only once the current deployment is settled
   */
  record Run(Revision revision, Action.Type purpose, Start start, String why) implements Plan {}

  /**
   * A restart, but not yet.
   *
   * @param hopeless the revision has failed more than once, and has never run
   */
  record BackOff(Instant until, boolean hopeless) implements Plan {}

  /** Nothing can, until a person acts. */
  record Blocked(Reason reason, String message) implements Plan {}

  static Plan of(ReconcileContext ctx) {
    if (!ctx.manifest().wantsJob()) {
      return REST;
    }
    Action.Type wanted = Goal.wanted(ctx);
    Deployment current = ctx.ledger().current();
    if (wanted != null && !RetryPolicy.barred(ctx)) {
      return wanted == Action.Type.RESCALE ? REST : forManifest(ctx, wanted);
    }
    Optional<DueRun> due = DueRun.of(ctx);
    if (due.isPresent() && current != null && current.settled() && !current.committed()) {
      // A bad edit does not stop the runs of the last good revision.
      return new Run(
          current.revision(),
          Action.Type.DEPLOY,
          requireNonNull(current.start()).withScheduledFor(due.get().time()),
          due.get().intention() + " with generation " + current.revision().generation());
    }
    if (due.isPresent()) {
      return REST;
    }
    // A suspended job whose edit is refused stays suspended: nobody asked for the old code.
    return current == null || !current.settled() || ctx.ledger().parked() != null
        ? REST
        : afterEnd(ctx, current);
  }

  /**
   * Whether the current deployment has ended, and is to be followed by one that does the same work.
   */
  static boolean startsAgain(ReconcileContext ctx) {
    Deployment current = ctx.ledger().current();
    Plan plan = current != null && current.settled() ? afterEnd(ctx, current) : REST;
    return plan instanceof Run || plan instanceof BackOff;
  }

  private static Plan forManifest(ReconcileContext ctx, Action.Type purpose) {
    Revision revision;
    if (Goal.needsRevision(ctx)) {
      Ledger.Candidate candidate = Goal.candidate(ctx);
      if (candidate == null) {
        return REST;
      }
      revision = candidate.revision();
    } else {
      revision = requireNonNull(ctx.ledger().current()).revision();
    }
    Optional<String> objection =
        SpecValidator.ofAnyEdit(ctx).or(() -> SpecValidator.ofInitialSavepoint(ctx));
    if (objection.isPresent()) {
      return new Blocked(Reason.INVALID_SPEC, objection.get());
    }
    Optional<DueRun> due = DueRun.of(ctx);
    Run run =
        new Run(
            revision,
            purpose,
            RestorePolicy.forManifest(ctx).withScheduledFor(due.map(DueRun::time).orElse(null)),
            due.map(DueRun::intention)
                .orElseGet(() -> "Starting generation " + ctx.manifest().generation()));
    return ctx.vacant() ? ifSafe(run) : run;
  }

  private static Plan afterEnd(ReconcileContext ctx, Deployment last) {
    End end = requireNonNull(last.end());
    Start start =
        RestorePolicy.forRestart(ctx, last)
            .withScheduledFor(requireNonNull(last.start()).scheduledFor());
    if (last.revision().attachedTo() != null) {
      return end.outcome() == End.Outcome.CANCELLED
          ? REST
          : new Blocked(
              Reason.JOB_FAILED,
              "The attached session has ended; set attach to another, or remove it to have one"
                  + " started. The cause: "
                  + end.message());
    }
    return switch (end.outcome()) {
      case FINISHED -> REST;
      case BROKEN_OFF ->
          new Blocked(
              Reason.JOB_FAILED,
              "The job finished, and then its main failed. It runs again only after an edit. The"
                  + " cause: "
                  + end.message());
      case UNKNOWN -> new Blocked(Reason.STATE_UNKNOWN, end.message() + RestorePolicy.WAY_OUT);
      case ABANDONED ->
          ifSafe(
              new Run(
                  last.revision(),
                  last.purpose(),
                  start,
                  "The deployment is launched again, because the last launch started no job: "
                      + end.message()));
      case STOPPED, CANCELLED ->
          ifSafe(
              new Run(
                  last.revision(),
                  Action.Type.RESTART,
                  start,
                  "Generation %d is started again, because the edit, drain or session change that stopped it no longer applies"
                      .formatted(last.revision().generation())));
      case FAILED -> afterFailure(ctx, last, end, start);
    };
  }

  private static Plan afterFailure(ReconcileContext ctx, Deployment last, End end, Start start) {
    Line.Fallback target = RestorePolicy.rollbackTarget(ctx, last);
    if (target != null) {
      Start back = requireNonNull(target.start()).withScheduledFor(start.scheduledFor());
      return back.state().known()
          ? new Run(
              target.revision(),
              Action.Type.ROLLBACK,
              back,
              "Generation %d failed, so the job is rolled back to generation %d. The cause: %s"
                  .formatted(
                      last.revision().generation(), target.revision().generation(), end.message()))
          : new Blocked(
              Reason.ROLLBACK_UNSAFE,
              RestorePolicy.whyNoRollback(target) + " The failure: " + end.message());
    }
    int restarts = ctx.ledger().restarts();
    if (!ctx.manifest().restartsOnFailure()) {
      return new Blocked(
          Reason.JOB_FAILED,
          "The job failed and restart.policy is Never; change restartNonce to start it again. The"
              + " cause: "
              + end.message());
    }
    if (restarts >= ctx.manifest().restartLimit()) {
      return new Blocked(
          Reason.JOB_FAILED,
          "The job failed and restart.limit %d is used up; change restartNonce to start it again. The cause: %s"
              .formatted(ctx.manifest().restartLimit(), end.message()));
    }
    boolean neverRan = RestorePolicy.neverRan(ctx, last);
    if (neverRan && KnownCause.of(end.message(), null).filter(KnownCause::permanent).isPresent()) {
      return new Blocked(
          Reason.JOB_FAILED,
          "The job cannot start, and is not tried again until the manifest is edited; if the fix"
              + " is elsewhere, change restartNonce. The cause: "
              + end.message());
    }
    Instant due = end.time().plus((neverRan ? FIRST_STARTS : RESTARTS).after(restarts));
    return ctx.now().isBefore(due) && start.state().known()
        ? new BackOff(due, neverRan)
        : ifSafe(
            new Run(
                last.revision(),
                Action.Type.RESTART,
                start,
                "Restart %d of %d. The cause: %s"
                    .formatted(restarts + 1, ctx.manifest().restartLimit(), end.message())));
  }

  private static Plan ifSafe(Run run) {
    String doubt = run.start().state().doubt();
    return doubt == null
        ? run
        : new Blocked(
            Reason.STATE_UNKNOWN, "No safe state to start from: " + doubt + RestorePolicy.WAY_OUT);
  }
}
