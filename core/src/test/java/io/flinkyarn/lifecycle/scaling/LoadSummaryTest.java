package io.flinkyarn.lifecycle.scaling;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.api.LoadStatus;
import io.flinkyarn.lifecycle.observation.JobLayout;
import io.flinkyarn.lifecycle.observation.LoadHistory;
import io.flinkyarn.lifecycle.observation.LoadSample;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LoadSummaryTest {
  private static final JobLayout LAYOUT =
      new JobLayout(
          List.of(
              new JobLayout.Vertex("a", "source", 4, 128, "", List.of()),
              new JobLayout.Vertex("b", "sink", 1, 128, "", List.of())),
          true,
          4);

  private final LoadHistory first =
      LoadHistory.NONE.after(sample(100, 80, 40, 30, null), Duration.ZERO);

  @Test
  void oneSampleTellsOfTheTimeSinceTheStart() {
    assertThat(LoadSummary.of(first))
        .contains(new LoadStatus(Instant.ofEpochSecond(100), "sink", 30, 10, null));
  }

  @Test
  void laterOnesTellOfTheTimeBetweenTheLastTwo() {
    LoadHistory history =
        first
            .after(sample(200, 400, 40, 40, 0L), Duration.ZERO)
            .after(sample(300, 440, 360, 135, 5_000L), Duration.ZERO);

    assertThat(LoadSummary.of(history))
        .contains(new LoadStatus(Instant.ofEpochSecond(300), "sink", 95, 80, 5_000L));
  }

  /** Times are seconds, summed over a vertex's tasks. */
  private static LoadSample sample(
      int uptime, int sourceBusy, int sourceHeldUp, int sinkBusy, Long backlog) {
    return new LoadSample(
        Instant.ofEpochSecond(uptime),
        LAYOUT,
        Map.of(
            "a",
                new LoadSample.Counters(
                    1e3 * uptime,
                    1e3 * sourceBusy,
                    1e3 * sourceHeldUp,
                    uptime,
                    uptime,
                    1,
                    backlog,
                    0),
            "b", new LoadSample.Counters(1e3 * uptime, 1e3 * sinkBusy, 0, uptime, 0, 1, null, 0)));
  }
}
