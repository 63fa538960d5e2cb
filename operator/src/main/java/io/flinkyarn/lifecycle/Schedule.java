package io.flinkyarn.lifecycle;

import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.SavepointCause;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.lifecycle.facts.JobReport;
import io.flinkyarn.lifecycle.facts.KnownSavepoint;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Asks for the scheduled savepoints. A time that comes while the last one is still being written is
 * skipped, and of the times that were missed only the latest is made up for.
 */
final class Schedule {
  private Schedule() {}

  static Optional<String> objection(FlinkApplicationSpec spec) {
    String expression = expression(spec);
    try {
      return expression == null || Cron.comes(expression)
          ? Optional.empty()
          : Optional.of(
              "savepoints.schedule \"%s\" names a date that never comes".formatted(expression));
    } catch (IllegalArgumentException e) {
      return Optional.of(
          Text.line(
              "savepoints.schedule \"%s\" is not a cron expression of five fields, such as \"0 * * * *\": %s"
                  .formatted(expression, e.getMessage())));
    }
  }

  static Step step(Situation s) {
    String expression = expression(s.manifest().spec());
    Deployment live = s.live();
    Action action = s.ledger().action();
    if (expression == null
        || live == null
        || action == null
        || (action.endTime() == null && !Trial.overdue(s, live))
        || live.stop() != null
        || !s.manifest().wantsJob()
        || objection(s.manifest().spec()).isPresent()) {
      return Step.WAIT;
    }
    List<KnownSavepoint> scheduled =
        s.seen().savepoints().stream()
            .filter(known -> known.cause() == SavepointCause.SCHEDULE)
            .toList();
    JobReport job = s.sighting(live).job();
    if (job == null
        || !job.allTasksUp()
        || scheduled.stream().anyMatch(known -> !known.status().concluded())) {
      return Step.WAIT;
    }
    Instant since =
        scheduled.stream()
            .map(KnownSavepoint::time)
            .max(Comparator.naturalOrder())
            .orElse(requireNonNullElse(action.endTime(), action.startTime()));
    return Cron.latest(expression, s.now())
        .filter(slot -> slot.isAfter(since))
        .map(slot -> s.await(new Effect.RequestSavepoint(slot), done -> Step.WAIT))
        .orElse(Step.WAIT);
  }

  private static @Nullable String expression(FlinkApplicationSpec spec) {
    return spec.savepoints() == null ? null : spec.savepoints().schedule();
  }
}
