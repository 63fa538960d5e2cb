package io.flinkyarn.lifecycle.manifest;

import com.cronutils.model.time.ExecutionTime;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The instants at which a zone's clocks first reach the times of a cron expression. So a time that
 * they repeat comes once, and one that they skip comes as they jump.
 */
record CronTimes(ExecutionTime expression, ZoneId zone) {
  /** Times are whole minutes, so from the middle of one it is plain on which side that one lies. */
  private static final Duration HALF_A_MINUTE = Duration.ofSeconds(30);

  Optional<Instant> next(Instant minute) {
    return Stream.iterate(
            after(reading(minute)), Optional::isPresent, time -> after(time.orElseThrow()))
        .map(time -> firstReached(time.orElseThrow()))
        .filter(minute::isBefore)
        .findFirst();
  }

  Optional<Instant> latest(Instant minute) {
    return expression
        .lastExecution(within(highestReading(minute)))
        .map(CronTimes::wholeMinute)
        .map(this::firstReached);
  }

  private Optional<LocalDateTime> after(LocalDateTime time) {
    return expression.nextExecution(within(time)).map(CronTimes::wholeMinute);
  }

  private LocalDateTime reading(Instant instant) {
    return LocalDateTime.ofInstant(instant, zone);
  }

  /** After the clocks are put back, that is for a while what they showed before. */
  private LocalDateTime highestReading(Instant instant) {
    LocalDateTime now = reading(instant);
    ZoneOffsetTransition change = zone.getRules().getTransition(now);
    return change == null || instant.isBefore(change.getInstant())
        ? now
        : change.getDateTimeBefore().minusMinutes(1);
  }

  private Instant firstReached(LocalDateTime time) {
    ZoneOffsetTransition change = zone.getRules().getTransition(time);
    return change != null && change.isGap() ? change.getInstant() : time.atZone(zone).toInstant();
  }

  /** The library is asked in UTC, where it has no change of the clocks to interpret. */
  private static ZonedDateTime within(LocalDateTime minute) {
    return minute.plus(HALF_A_MINUTE).atZone(ZoneOffset.UTC);
  }

  private static LocalDateTime wholeMinute(ZonedDateTime time) {
    return time.toLocalDateTime().truncatedTo(ChronoUnit.MINUTES);
  }
}
