package io.flinkyarn.lifecycle.scaling;

import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.LoadStatus;
import io.flinkyarn.lifecycle.observation.JobLayout;
import io.flinkyarn.lifecycle.observation.LoadHistory;
import io.flinkyarn.lifecycle.observation.LoadSample;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** A job's load in a few figures. */
public final class LoadSummary {
  private static final Duration WINDOW = Duration.ofMinutes(1);

  /** The shares of their time that a vertex's tasks were busy and backpressured. */
  private record Shares(String name, double busy, double backPressured) {}

  private LoadSummary() {}

  /**
   * Of the samples that cover the last minute. A single one tells of all the time since the tasks
   * started.
   */
  public static Optional<LoadStatus> of(LoadHistory history) {
    if (history.samples().isEmpty()) {
      return Optional.empty();
    }
    LoadSample newest = history.newest();
    List<LoadSample> samples = history.last(WINDOW);
    List<Shares> vertices =
        newest.layout().vertices().stream().map(vertex -> shares(vertex, samples)).toList();
    double backPressured = vertices.stream().mapToDouble(Shares::backPressured).max().orElse(0);
    return vertices.stream()
        .max(Comparator.comparingDouble(Shares::busy))
        .map(
            busiest ->
                new LoadStatus(
                    newest.time(),
                    busiest.name(),
                    percent(busiest.busy()),
                    percent(backPressured),
                    newest.backlog().orElse(null)));
  }

  private static Shares shares(JobLayout.Vertex vertex, List<LoadSample> samples) {
    LoadSample.Counters only = samples.get(0).counters().get(vertex.id());
    if (samples.size() == 1 && only != null && only.uptimeMillis() > 0) {
      double all = only.uptimeMillis() * vertex.parallelism();
      return new Shares(
          vertex.name(),
          requireNonNullElse(only.busyMillis(), 0.0) / all,
          only.backPressuredMillis() / all);
    }
    Flow flow = Flow.of(vertex.id(), samples);
    return new Shares(
        vertex.name(),
        flow.busy() / vertex.parallelism(),
        flow.backPressured() / vertex.parallelism());
  }

  private static int percent(double share) {
    return (int) Math.round(100 * Math.min(1, share));
  }
}
