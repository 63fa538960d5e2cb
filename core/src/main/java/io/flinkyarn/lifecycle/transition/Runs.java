package io.flinkyarn.lifecycle.transition;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.ScheduledRun;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Timetable;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.manifest.Schedule;
import io.flinkyarn.lifecycle.plan.DueRun;
import io.flinkyarn.lifecycle.plan.RetryPolicy;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Keeps the timetable of a job with a schedule. */
public final class Runs {
  private Runs() {}

  /**
   * Notes that the run which was due, if one was, has begun.
   *
   * @param promoted the ledger in which its deployment is the current one
   */
  public static Ledger begun(ReconcileContext before, Ledger promoted) {
    DueRun due = DueRun.of(before).orElse(null);
    if (due == null) {
      return promoted;
    }
    Timetable timetable = requireNonNull(promoted.timetable());
    if (!due.byHand()) {
      timetable = timetable.withDoneThrough(due.time());
    }
    if (!RetryPolicy.barred(before)) {
      timetable = timetable.withRestartNonce(before.manifest().spec().restartNonce());
    }
    String application = requireNonNull(promoted.current()).applicationId();
    var run =
        new ScheduledRun(
            due.time(), null, ScheduledRun.Result.RUNNING, application, before.now(), null, null);
    // The pause between two runs is no downtime.
    return promoted.withDownSince(null).withTimetable(adding(before, timetable, run));
  }

  /**
   * Gives up the times that are next, as far as the last. Neighbours that went the same way share
   * an entry.
   */
  public static Ledger passedOver(
      ReconcileContext ctx, Instant first, Instant last, ScheduledRun.Result result) {
    Timetable timetable = requireNonNull(ctx.ledger().timetable());
    List<ScheduledRun> runs = timetable.runs();
    boolean joins = !runs.isEmpty() && runs.get(0).result() == result;
    Instant from = joins ? runs.get(0).time() : first;
    return ctx.ledger()
        .withTimetable(
            adding(
                ctx,
                timetable
                    .withDoneThrough(last)
                    .withRuns(joins ? runs.subList(1, runs.size()) : runs),
                new ScheduledRun(
                    from, last.equals(from) ? null : last, result, null, null, null, null)));
  }

  /** The last run stays beyond {@code schedule.keep}, since it may not have ended. */
  private static Timetable adding(ReconcileContext ctx, Timetable timetable, ScheduledRun entry) {
    List<ScheduledRun> all = new ArrayList<>(timetable.runs());
    all.add(0, entry);
    int keep = Schedule.of(ctx.manifest().spec()).orElseThrow().keep();
    List<ScheduledRun> kept = new ArrayList<>(all.subList(0, Math.min(keep, all.size())));
    timetable.withRuns(all).lastRun().filter(last -> !kept.contains(last)).ifPresent(kept::add);
    return timetable.withRuns(List.copyOf(kept));
  }
}
