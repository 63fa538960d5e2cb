package io.flinkyarn.api;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as a manifest spells them, in Flink's units or in Kubernetes'. */
public final class Durations {
  private static final String TERM = "([0-9]{1,6}) ?(ms|s|min|m|h|d)";
  private static final String SYNTAX = "^(" + TERM + "){1,4}$";
  private static final Pattern WHOLE = Pattern.compile(SYNTAX);
  private static final Pattern TERMS = Pattern.compile(TERM);

  static final String RULE = "self.matches('" + SYNTAX + "')";
  static final String ADVICE = "must be a length of time such as 30s, 10m or 1h30m";

  private Durations() {}

  /**
   * Reads a length of time.
   *
   * @throws IllegalArgumentException if the text is not one
   */
  public static Duration parse(String text) {
    Matcher term = TERMS.matcher(text);
    if (term.matches()) {
      return lengthOf(term); // The usual case, and rules ask at every reconcile.
    }
    if (!WHOLE.matcher(text).matches()) {
      throw new IllegalArgumentException("\"" + text + "\" " + ADVICE);
    }
    return term.reset().results().map(Durations::lengthOf).reduce(Duration.ZERO, Duration::plus);
  }

  private static Duration lengthOf(MatchResult term) {
    return Duration.of(Long.parseLong(term.group(1)), unit(term.group(2)));
  }

  /** For people: {@code 0.42s}, {@code 30s}, {@code 10m}, {@code 1m30s}. */
  public static String format(Duration duration) {
    if (duration.toMinutes() == 0) {
      return BigDecimal.valueOf(duration.toMillis() / 10, 2).stripTrailingZeros().toPlainString()
          + "s";
    }
    int seconds = duration.toSecondsPart();
    return duration.toMinutes() + "m" + (seconds == 0 ? "" : seconds + "s");
  }

  /** The seconds in what {@link #format} gave. */
  public static double seconds(String formatted) {
    return formatted.contains("m")
        ? (double) parse(formatted).toSeconds()
        : Double.parseDouble(formatted.substring(0, formatted.length() - 1));
  }

  private static ChronoUnit unit(String symbol) {
    return switch (symbol) {
      case "ms" -> ChronoUnit.MILLIS;
      case "s" -> ChronoUnit.SECONDS;
      case "h" -> ChronoUnit.HOURS;
      case "d" -> ChronoUnit.DAYS;
      default -> ChronoUnit.MINUTES;
    };
  }
}
