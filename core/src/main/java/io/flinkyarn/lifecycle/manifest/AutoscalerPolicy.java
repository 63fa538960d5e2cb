package io.flinkyarn.lifecycle.manifest;

import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.AutoscalerSpec;
import io.flinkyarn.api.Durations;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.lifecycle.message.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads {@code spec.autoscaler}, with its defaults filled in. */
public record AutoscalerPolicy(AutoscalerSpec spec) {
  private static final Duration SHORTEST = Duration.ofSeconds(10);
  private static final Duration LONGEST = Duration.ofDays(1);
  private static final Duration LONGEST_SAMPLE_GAP = Duration.ofSeconds(30);
  private static final int SAMPLES_IN_A_WINDOW = 10;

  /** A job that keeps up is called too busy only after so many windows, which evens out noise. */
  private static final int WINDOWS_OF_HEAT = 6;

  /**
   * What holds at one time.
   *
   * @param hold no rescale is made
   */
  public record Bounds(int least, int most, boolean hold) {}

  public static Optional<AutoscalerPolicy> of(FlinkApplicationSpec spec) {
    return Optional.ofNullable(spec.autoscaler()).map(AutoscalerPolicy::new);
  }

  /** As a share of 1. */
  public double target() {
    return requireNonNullElse(spec.targetUtilization(), 80) / 100.0;
  }

  /** The utilization above which a vertex is too busy. */
  public double tolerated() {
    return target() + 0.6 * (1 - target());
  }

  public Duration catchUpTime() {
    return duration(spec.catchUpTime(), Duration.ofMinutes(10));
  }

  public Duration metricsWindow() {
    return duration(spec.metricsWindow(), Duration.ofMinutes(5));
  }

  public Duration scaleDownDelay() {
    return longer(metricsWindow(), duration(spec.scaleDownDelay(), Duration.ofMinutes(30)));
  }

  /** For how long a vertex that keeps up must be too busy before it is scaled up. */
  public Duration heatTime() {
    return metricsWindow().multipliedBy(WINDOWS_OF_HEAT);
  }

  /** How far back any decision looks. */
  public Duration memory() {
    return longer(heatTime(), scaleDownDelay());
  }

  public Duration sampleGap() {
    Duration gap = metricsWindow().dividedBy(SAMPLES_IN_A_WINDOW);
    return gap.compareTo(LONGEST_SAMPLE_GAP) < 0 ? gap : LONGEST_SAMPLE_GAP;
  }

  public List<String> excluded() {
    return requireNonNullElse(spec.excludeVertices(), List.of());
  }

  /** Only for a policy without an {@link #objection}. */
  public Bounds boundsAt(Instant now) {
    return windows().stream()
        .filter(window -> isOpen(window, now))
        .findFirst()
        .map(this::boundsIn)
        .orElseGet(() -> new Bounds(least(), most(), false));
  }

  /** Whether any of its lengths of time may be this one. */
  public static boolean allows(Duration time) {
    return time.compareTo(SHORTEST) >= 0 && time.compareTo(LONGEST) <= 0;
  }

  public Optional<String> objection() {
    Stream<Optional<String>> own =
        Stream.of(
            ofBounds("autoscaler", least(), most()),
            ofTime("catchUpTime", spec.catchUpTime()),
            ofTime("metricsWindow", spec.metricsWindow()),
            ofTime("scaleDownDelay", spec.scaleDownDelay()),
            excluded().stream()
                .filter(id -> !id.matches("[0-9a-f]{32}"))
                .findFirst()
                .map(
                    id ->
                        Text.line(
                            "autoscaler.excludeVertices has \"%s\", which is no vertex id of 32 hex digits; status.autoscaler.vertices lists them"
                                .formatted(id))));
    return Stream.concat(own, IntStream.range(0, windows().size()).mapToObj(this::ofWindow))
        .flatMap(Optional::stream)
        .findFirst();
  }

  private Optional<String> ofWindow(int index) {
    AutoscalerSpec.Window window = windows().get(index);
    String field = "autoscaler.windows[" + index + "]";
    Bounds bounds = boundsIn(window);
    return Cron.objectionToZone(field + ".timeZone", window.timeZone())
        .or(() -> Cron.objection(field + ".schedule", window.schedule()))
        .or(() -> ofBounds(field, bounds.least(), bounds.most()));
  }

  private static Optional<String> ofBounds(String field, int least, int most) {
    return least <= most
        ? Optional.empty()
        : Optional.of(
            "%s has a minParallelism of %d, above the maxParallelism of %d; lower the first or raise the second"
                .formatted(field, least, most));
  }

  private static Optional<String> ofTime(String field, @Nullable String text) {
    return allows(duration(text, SHORTEST))
        ? Optional.empty()
        : Optional.of("autoscaler.%s is %s, but must be from 10s to 1d".formatted(field, text));
  }

  private Bounds boundsIn(AutoscalerSpec.Window window) {
    return new Bounds(
        requireNonNullElse(window.minParallelism(), least()),
        requireNonNullElse(window.maxParallelism(), most()),
        requireNonNullElse(window.hold(), false));
  }

  private static boolean isOpen(AutoscalerSpec.Window window, Instant now) {
    return Cron.latest(window.schedule(), Cron.zone(window.timeZone()), now)
        .filter(start -> now.isBefore(start.plus(Durations.parse(window.duration()))))
        .isPresent();
  }

  private int least() {
    return requireNonNullElse(spec.minParallelism(), 1);
  }

  private int most() {
    return requireNonNullElse(spec.maxParallelism(), Integer.MAX_VALUE);
  }

  private List<AutoscalerSpec.Window> windows() {
    return requireNonNullElse(spec.windows(), List.of());
  }

  private static Duration duration(@Nullable String text, Duration otherwise) {
    return text == null ? otherwise : Durations.parse(text);
  }

  private static Duration longer(Duration one, Duration other) {
    return one.compareTo(other) > 0 ? one : other;
  }
}
