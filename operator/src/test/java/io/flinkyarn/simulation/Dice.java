package io.flinkyarn.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** The one source of chance in a history. */
record Dice(SplittableRandom random) {
  boolean chance(double probability) {
    return probability > 0 && random.nextDouble() < probability;
  }

  long upTo(long most) {
    return random.nextLong(most + 1);
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** A history with few kinds of trouble meets each more often, and in more combinations. */
  <T> List<T> someOf(List<T> choices, double share) {
    List<T> some = new ArrayList<>();
    choices.stream().filter(choice -> chance(share)).forEach(some::add);
    return some;
  }
}
