package io.flinkyarn.lifecycle.manifest;

import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.Durations;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.ScheduleSpec;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads {@code spec.schedule}, with its defaults filled in. */
public record Schedule(ScheduleSpec spec) {
  /** The operator itself may need some seconds to begin a run. */
  private static final Duration LEAST_PATIENCE = Duration.ofSeconds(10);

  /** Empty without a schedule, or with one that is refused. */
  public static Optional<Schedule> of(FlinkApplicationSpec spec) {
    return objection(spec).isPresent()
        ? Optional.empty()
        : Optional.ofNullable(spec.schedule()).map(Schedule::new);
  }

  public static Optional<String> objection(FlinkApplicationSpec spec) {
    return Optional.ofNullable(spec.schedule()).map(Schedule::new).flatMap(Schedule::objection);
  }

  private Optional<String> objection() {
    return Cron.objection("schedule.cron", spec.cron())
        .or(() -> Cron.objectionToZone("schedule.timeZone", spec.timeZone()))
        .or(
            () ->
                startWithin()
                    .filter(limit -> limit.compareTo(LEAST_PATIENCE) < 0)
                    .map(
                        limit ->
                            "schedule.startWithin %s leaves no time to begin a run; give it %s or more"
                                .formatted(spec.startWithin(), Durations.format(LEAST_PATIENCE))));
  }

  /** Changes with any edit that may give it other times. */
  public String times() {
    return String.join(" ", spec.cron().strip().split("\\s+", -1)) + " " + zone().normalized();
  }

  public ZoneId zone() {
    return Cron.zone(spec.timeZone());
  }

  public ScheduleSpec.Overlap overlap() {
    return requireNonNullElse(spec.overlap(), ScheduleSpec.Overlap.WAIT);
  }

  public int keep() {
    return requireNonNullElse(spec.keep(), 10);
  }

  public Optional<Instant> next(Instant after) {
    return Cron.next(spec.cron(), zone(), after);
  }

  /** The latest of its times that is not in the future. */
  public Optional<Instant> latest(Instant now) {
    return Cron.latest(spec.cron(), zone(), now);
  }

  /** The latest of its times for which it is too late. */
  public Optional<Instant> lastLapsed(Instant now) {
    Optional<Instant> expired = startWithin().flatMap(limit -> latest(now.minus(limit)));
    Optional<Instant> overtaken =
        spec.catchUp() == ScheduleSpec.CatchUp.ALL
            ? Optional.empty()
            : latest(now).flatMap(time -> latest(time.minusSeconds(1)));
    return Stream.of(expired, overtaken).flatMap(Optional::stream).max(Comparator.naturalOrder());
  }

  private Optional<Duration> startWithin() {
    return Optional.ofNullable(spec.startWithin()).map(Durations::parse);
  }
}
