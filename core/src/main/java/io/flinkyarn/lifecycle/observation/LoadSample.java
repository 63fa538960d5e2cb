package io.flinkyarn.lifecycle.observation;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A job's counters at one time.
 *
 * @param counters by vertex id. A vertex that has finished has none
 */
public record LoadSample(Instant time, JobLayout layout, Map<String, Counters> counters) {

  /**
   * The sums over one vertex's tasks since they started.
   *
   * @param uptimeMillis for how long the tasks had run when they were read, which Flink does some
   *     time before it answers
   * @param busyMillis absent for a source of the kind that does not measure it
   * @param recordsIn for a source, what it has read
   * @param skew how many times as busy as the average its busiest task has lately been
   * @param backlog the records that wait for a source, if it tells
   * @param partitions of a source that cannot use more tasks than that; otherwise 0
   */
  public record Counters(
      double uptimeMillis,
      @Nullable Double busyMillis,
      double backPressuredMillis,
      double recordsIn,
      double recordsOut,
      double skew,
      @Nullable Long backlog,
      int partitions) {}

  /** The records that wait at all those sources that tell. */
  public Optional<Long> backlog() {
    return counters.values().stream()
        .map(Counters::backlog)
        .filter(Objects::nonNull)
        .reduce(Long::sum);
  }

  /** Whether the same tasks have run on since an earlier sample. */
  boolean continues(LoadSample earlier) {
    return layout.parallelism().equals(earlier.layout.parallelism())
        && counters.keySet().equals(earlier.counters.keySet())
        && counters.entrySet().stream()
            .allMatch(
                vertex -> {
                  Counters before = requireNonNull(earlier.counters.get(vertex.getKey()));
                  return vertex.getValue().uptimeMillis >= before.uptimeMillis
                      && vertex.getValue().recordsIn >= before.recordsIn;
                });
  }
}
