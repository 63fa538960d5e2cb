package io.flinkyarn.lifecycle.plan;

import io.flinkyarn.api.ScheduleSpec;
import io.flinkyarn.api.ScheduledRun;
import io.flinkyarn.api.ledger.Timetable;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.manifest.Schedule;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;

/**
 * The run that a schedule calls for now. It stays due until the write that makes its deployment the
 * current one, and so begins once whenever the operator dies.
 *
 * @param byHand {@code restartNonce} asks for it, and its time has had its turn
 */
public record DueRun(Instant time, boolean byHand) {

  public static Optional<DueRun> of(ReconcileContext ctx) {
    Timetable timetable = ctx.ledger().timetable();
    if (timetable == null || !ctx.manifest().wantsJob()) {
      return Optional.empty();
    }
    return Schedule.of(ctx.manifest().spec())
        .filter(schedule -> schedule.times().equals(timetable.times()))
        .flatMap(
            schedule ->
                onTime(ctx, schedule, timetable).or(() -> onRequest(ctx, schedule, timetable)));
  }

  /** Whether the last run goes on, or is to be started again. */
  public static boolean isHeldUp(ReconcileContext ctx) {
    return !ctx.vacant() || Plan.startsAgain(ctx);
  }

  private static Optional<DueRun> onTime(
      ReconcileContext ctx, Schedule schedule, Timetable timetable) {
    return schedule
        .next(timetable.doneThrough())
        .filter(time -> !time.isAfter(ctx.now()))
        .filter(time -> schedule.overlap() == ScheduleSpec.Overlap.REPLACE || !isHeldUp(ctx))
        .map(time -> new DueRun(time, false));
  }

  private static Optional<DueRun> onRequest(
      ReconcileContext ctx, Schedule schedule, Timetable timetable) {
    if (Objects.equals(timetable.restartNonce(), ctx.manifest().spec().restartNonce())
        || RetryPolicy.barred(ctx)) {
      return Optional.empty();
    }
    return timetable
        .lastRun()
        .map(ScheduledRun::time)
        .or(() -> schedule.latest(timetable.doneThrough()))
        .map(time -> new DueRun(time, true));
  }

  public String intention() {
    return "Starting the run of " + time + (byHand ? ", as restartNonce asks" : "");
  }
}
