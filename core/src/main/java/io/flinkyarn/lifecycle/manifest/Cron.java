package io.flinkyarn.lifecycle.manifest;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import io.flinkyarn.lifecycle.message.Text;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Cron expressions, by default in UTC. Every reconcile asks the same costly questions, so answers
 * are kept.
 */
public final class Cron {
  private static final int MOST_KEPT = 20_000;
  private static final CronParser PARSER =
      new CronParser(CronDefinitionBuilder.instanceDefinitionFor(CronType.UNIX));
  private static final Map<String, String> NICKNAMES =
      Map.of(
          "@hourly", "0 * * * *",
          "@daily", "0 0 * * *",
          "@weekly", "0 0 * * 0",
          "@monthly", "0 0 1 * *");

  private record Question(String expression, ZoneId zone, Instant minute) {}

  private static final Map<String, Boolean> COMES = new HashMap<>();
  private static final Map<Question, Optional<Instant>> LATEST = new HashMap<>();
  private static final Map<Question, Optional<Instant>> NEXT = new HashMap<>();

  private Cron() {}

  /** What is wrong with the expression in a field, if anything is. */
  static Optional<String> objection(String field, String expression) {
    try {
      return comes(expression)
          ? Optional.empty()
          : Optional.of("%s \"%s\" names a date that never comes".formatted(field, expression));
    } catch (IllegalArgumentException e) {
      return Optional.of(
          Text.line(
              "%s \"%s\" is not a cron expression of five fields, such as \"0 * * * *\": %s"
                  .formatted(field, expression, e.getMessage())));
    }
  }

  /**
   * Whether an expression names any time at all.
   *
   * @throws IllegalArgumentException if it is malformed
   */
  static boolean comes(String expression) {
    return kept(
        COMES,
        expression,
        text -> parse(text).nextExecution(Instant.EPOCH.atZone(ZoneOffset.UTC)).isPresent());
  }

  /** The latest of its times that is not in the future. */
  public static Optional<Instant> latest(String expression, Instant now) {
    return latest(expression, ZoneOffset.UTC, now);
  }

  /** The same, where the expression is in another time zone. */
  public static Optional<Instant> latest(String expression, ZoneId zone, Instant now) {
    return kept(
        LATEST,
        new Question(expression, zone, now.truncatedTo(ChronoUnit.MINUTES)),
        question -> new CronTimes(parse(expression), zone).latest(question.minute()));
  }

  /** The first of its times after a given one. */
  public static Optional<Instant> next(String expression, ZoneId zone, Instant after) {
    return kept(
        NEXT,
        new Question(expression, zone, after.truncatedTo(ChronoUnit.MINUTES)),
        question -> new CronTimes(parse(expression), zone).next(question.minute()));
  }

  /** What is wrong with the time zone in a field, if anything is. */
  static Optional<String> objectionToZone(String field, @Nullable String name) {
    try {
      var unused = zone(name);
      return Optional.empty();
    } catch (DateTimeException e) {
      return Optional.of(
          "%s \"%s\" is not a time zone, such as Europe/Berlin".formatted(field, name));
    }
  }

  static ZoneId zone(@Nullable String name) {
    return name == null ? ZoneOffset.UTC : ZoneId.of(name);
  }

  private static synchronized <Q, A> A kept(Map<Q, A> answers, Q question, Function<Q, A> work) {
    if (answers.size() >= MOST_KEPT) {
      answers.clear();
    }
    return answers.computeIfAbsent(question, work);
  }

  private static ExecutionTime parse(String expression) {
    return ExecutionTime.forCron(
        PARSER.parse(NICKNAMES.getOrDefault(expression.strip(), expression)).validate());
  }
}
