package io.flinkyarn.controller;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LanesTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  private final List<String> woken = new ArrayList<>();
  private final Lanes lanes = new Lanes(1);
  private final Runnable holder = resource("holder");
  private final Runnable edited = resource("edited");
  private final Runnable killed = resource("killed");

  @Test
  void aFreedLaneIsKeptForTheOneWokenAndTheUrgentGoFirst() {
    assertThat(lanes.enter(holder, false, NOW)).isTrue();
    assertThat(lanes.enter(edited, false, NOW)).isFalse();
    assertThat(lanes.enter(killed, true, NOW)).isFalse();

    lanes.leave(holder, NOW);

    assertThat(woken).containsExactly("killed");
    assertThat(lanes.enter(edited, false, NOW)).isFalse();
    assertThat(lanes.enter(killed, true, NOW)).isTrue();
  }

  @Test
  void askingAgainKeepsThePlaceInLine() {
    lanes.enter(holder, false, NOW);
    lanes.enter(edited, false, NOW);
    lanes.enter(killed, false, NOW);
    lanes.enter(edited, false, NOW);

    lanes.leave(holder, NOW);

    assertThat(woken).containsExactly("edited");
  }

  @Test
  void oneThatLeftTheLineIsNotWoken() {
    lanes.enter(holder, false, NOW);
    lanes.enter(edited, false, NOW);

    lanes.leave(edited, NOW);
    lanes.leave(holder, NOW);

    assertThat(woken).isEmpty();
    assertThat(lanes.enter(killed, false, NOW)).isTrue();
  }

  @Test
  void aHolderThatHangsLosesItsLane() {
    lanes.enter(holder, false, NOW);
    lanes.enter(edited, false, NOW);

    lanes.tick(NOW.plusSeconds(1));
    assertThat(woken).isEmpty();

    lanes.tick(NOW.plusSeconds(4));
    assertThat(woken).containsExactly("edited");
  }

  private Runnable resource(String name) {
    return () -> woken.add(name);
  }
}
