package io.flinkyarn.lifecycle;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How the last run of an effect went. Attempts are not stored, so any effect may be run again.
 *
 * @param finished absent while it runs
 * @param result absent unless it succeeded
 * @param error why it failed
 * @param failures how many runs in a row have failed
 */
public record Attempt(
    Instant started,
    @Nullable Instant finished,
    @Nullable Object result,
    String error,
    int failures) {
  private static final Backoff RETRY = new Backoff(Duration.ofMillis(250), Duration.ofSeconds(15));

  /** Whether another run may begin. */
  boolean repeatable(Instant now) {
    return finished != null
        && (failures == 0 || !now.isBefore(finished.plus(RETRY.after(failures))));
  }
}
