package io.flinkyarn.lifecycle.rule.sync;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.Excerpt;
import io.flinkyarn.api.ScheduleSpec;
import io.flinkyarn.api.ScheduledRun;
import io.flinkyarn.api.ScheduledRun.Result;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Timetable;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.manifest.Schedule;
import io.flinkyarn.lifecycle.message.Notice;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.plan.CurrentAction;
import io.flinkyarn.lifecycle.plan.DueRun;
import io.flinkyarn.lifecycle.plan.Plan;
import io.flinkyarn.lifecycle.transition.Actions;
import io.flinkyarn.lifecycle.transition.Runs;
import java.time.Instant;
import java.util.List;

/** Brings the timetable up to date with the manifest, with the last run and with the clock. */
public final class ScheduleTracking implements Rule {
  private static final int MESSAGE_LIMIT = 200;

  @Override
  public Decision decide(ReconcileContext ctx) {
    Ledger ledger = ctx.ledger();
    Timetable timetable = ledger.timetable();
    if (!ctx.manifest().scheduled()) {
      return timetable == null
          ? Decision.NOT_APPLICABLE
          : Decision.Commit.of(ledger.withTimetable(null));
    }
    Schedule schedule = Schedule.of(ctx.manifest().spec()).orElse(null);
    if (schedule != null && (timetable == null || !timetable.times().equals(schedule.times()))) {
      // The times that a new expression would have had are not missed.
      return Decision.Commit.of(
          ledger.withTimetable(
              timetable == null
                  ? new Timetable(
                      schedule.times(), ctx.now(), ctx.manifest().spec().restartNonce(), List.of())
                  : timetable.withTimes(schedule.times()).withDoneThrough(ctx.now())));
    }
    if (timetable == null) {
      return Decision.NOT_APPLICABLE;
    }
    boolean open = ctx.manifest().wantsJob() && ctx.manifest().drain() == null;
    return followRun(ctx, timetable)
        .or(
            () ->
                open && schedule != null
                    ? followClock(ctx, schedule, timetable)
                    : Decision.NOT_APPLICABLE);
  }

  private static Decision followRun(ReconcileContext ctx, Timetable timetable) {
    ScheduledRun known = timetable.lastRun().orElse(null);
    if (known == null) {
      return Decision.NOT_APPLICABLE;
    }
    Deployment current = requireNonNull(ctx.ledger().current());
    Result result = resultOf(ctx, current);
    if (result == known.result() && current.applicationId().equals(known.applicationId())) {
      return Decision.NOT_APPLICABLE;
    }
    String cause = current.settled() ? requireNonNull(current.end()).message() : "";
    ScheduledRun run =
        known
            .withResult(result)
            .withApplicationId(current.applicationId())
            .withEndTime(result == Result.RUNNING ? null : ctx.now())
            .withMessage(
                result == Result.RUNNING || result == Result.FINISHED
                    ? null
                    : Excerpt.of(cause, MESSAGE_LIMIT));
    Ledger noted =
        ctx.ledger()
            .withTimetable(
                timetable.withRuns(
                    timetable.runs().stream()
                        .map(each -> each.equals(known) ? run : each)
                        .toList()));
    // The next run may be due already, and would take this one's action for its own.
    boolean ownsAction = CurrentAction.underWay(noted, current.purpose(), current.attempt());
    return switch (result) {
      case FINISHED ->
          (ownsAction ? Actions.succeed(ctx.with(noted), cause) : Decision.Commit.of(noted))
              .and(
                  Notice.normal("RunFinished", "The run of %s has finished".formatted(run.time())));
      case FAILED ->
          (ownsAction ? Actions.fail(ctx.with(noted), cause) : Decision.Commit.of(noted))
              .and(
                  Notice.warning(
                      "RunFailed", "The run of %s has failed: %s".formatted(run.time(), cause)));
      default -> Decision.Commit.of(noted);
    };
  }

  private static Result resultOf(ReconcileContext ctx, Deployment current) {
    if (!current.settled()) {
      return Result.RUNNING;
    }
    if (requireNonNull(current.end()).outcome() == End.Outcome.FINISHED) {
      return Result.FINISHED;
    }
    return Plan.startsAgain(ctx) ? Result.INTERRUPTED : Result.FAILED;
  }

  private static Decision followClock(
      ReconcileContext ctx, Schedule schedule, Timetable timetable) {
    Instant next = schedule.next(timetable.doneThrough()).orElse(null);
    if (next == null) {
      return Decision.NOT_APPLICABLE;
    }
    return ctx.after(
        next,
        "the time of the next run",
        () ->
            schedule
                .lastLapsed(ctx.now())
                .filter(last -> !last.isBefore(next))
                .map(last -> miss(ctx, next, last))
                .orElseGet(
                    () ->
                        schedule.overlap() == ScheduleSpec.Overlap.SKIP && outlasts(ctx, next)
                            ? skip(ctx, next)
                            : Decision.NOT_APPLICABLE));
  }

  private static Decision miss(ReconcileContext ctx, Instant first, Instant last) {
    String message =
        first.equals(last)
            ? "It is too late for the run of " + first
            : "It is too late for the runs from %s to %s".formatted(first, last);
    Ledger noted = Runs.passedOver(ctx, first, last, Result.MISSED);
    boolean begun = ctx.vacant() && CurrentAction.underWay(ctx, Action.Type.DEPLOY);
    return (begun ? Actions.fail(ctx.with(noted), message) : Decision.Commit.of(noted))
        .and(Notice.warning("RunMissed", message));
  }

  private static Decision skip(ReconcileContext ctx, Instant time) {
    return Decision.Commit.of(
        Runs.passedOver(ctx, time, time, Result.SKIPPED),
        Notice.warning(
            "RunSkipped",
            "The run of %s is skipped, as the one before it has not ended".formatted(time)));
  }

  /**
   * An operator that has been away must not take a run that ended meanwhile for one that goes on.
   */
  private static boolean outlasts(ReconcileContext ctx, Instant time) {
    Deployment live = ctx.live();
    if (live == null) {
      return ctx.vacant() && DueRun.isHeldUp(ctx);
    }
    DeploymentObservation observed = ctx.observed(live);
    return observed.queued()
        || (observed.job() != null && !observed.health().probed().isBefore(time));
  }
}
