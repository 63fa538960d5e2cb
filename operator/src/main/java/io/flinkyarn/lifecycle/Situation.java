package io.flinkyarn.lifecycle;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.facts.Sighting;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Everything that a decision may depend on, and the few questions that every rule asks of it. */
public record Situation(Manifest manifest, Ledger ledger, Observation seen) {
  Instant now() {
    return seen.now();
  }

  public Situation with(Ledger changed) {
    return new Situation(manifest, changed, seen);
  }

  Sighting sighting(Deployment deployment) {
    return seen.sightings().getOrDefault(deployment.number(), Sighting.NONE);
  }

  /** The current deployment, unless it has begun to end. */
  @Nullable Deployment live() {
    Deployment current = ledger.current();
    return current != null && current.end() == null ? current : null;
  }

  /** Whether it is proven that no job of this resource processes data. */
  boolean vacant() {
    return ledger.current() == null || ledger.current().settled();
  }

  /** Replaces the current or the next deployment with a later state of itself. */
  Step.Commit commit(Deployment changed, Notice... notices) {
    Deployment next = ledger.next();
    boolean isNext = next != null && next.number() == changed.number();
    return Step.Commit.of(isNext ? ledger.withNext(changed) : ledger.withCurrent(changed), notices);
  }

  /** Goes on with an effect's result, or sees to it that there will be one. */
  <R> Step await(Effect<R> effect, Function<R, Step> then) {
    return await(effect, Instant.EPOCH, then);
  }

  /** The same, where a result counts only if its run began no earlier than a given time. */
  @SuppressWarnings("unchecked") // An attempt is filed under the effect that gave its result.
  <R> Step await(Effect<R> effect, Instant notBefore, Function<R, Step> then) {
    Attempt attempt = seen.attempts().get(effect);
    if (attempt != null && attempt.result() != null && !attempt.started().isBefore(notBefore)) {
      return then.apply((R) attempt.result());
    }
    return repeat(effect, Duration.ZERO);
  }

  /** Runs an effect, and again whenever a gap has passed since its last run began. */
  Step repeat(Effect<?> effect, Duration gap) {
    Attempt attempt = seen.attempts().get(effect);
    boolean due =
        attempt == null
            || (attempt.repeatable(now())
                && (attempt.failures() > 0 || !now().isBefore(attempt.started().plus(gap))));
    return due ? new Step.Perform(effect) : Step.WAIT;
  }

  /** Runs an effect again and again until its result leads somewhere. */
  <R> Step poll(Effect<R> effect, Duration gap, Function<R, Step> then) {
    return await(effect, then).or(() -> repeat(effect, gap));
  }

  /** When an effect's last run ended; now, if it has not. */
  Instant finished(Effect<?> effect) {
    Attempt attempt = seen.attempts().get(effect);
    return attempt == null || attempt.finished() == null ? now() : attempt.finished();
  }
}
