package io.flinkyarn.controller;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Lets only a few resources at a time begin to write their status. When thousands have news at
 * once, they would otherwise take every reconciling thread, and each step of a handover that is
 * under way would wait behind them all.
 *
 * <p>A resource is known by the callback that wakes it.
 */
final class Lanes {
  /** A lane whose holder hangs, or never comes for it, goes to the next in line. */
  private static final Duration LONGEST_HOLD = Duration.ofSeconds(3);

  private final int count;
  private final Map<Runnable, Instant> holders = new HashMap<>();
  private final Set<Runnable> urgent = new LinkedHashSet<>();
  private final Set<Runnable> ordinary = new LinkedHashSet<>();

  Lanes(int count) {
    this.count = count;
  }

  /** Whether the resource has a lane. If not, it is in line, and is woken when it has one. */
  synchronized boolean enter(Runnable resource, boolean first, Instant now) {
    if (holders.containsKey(resource) || holders.size() < count) {
      holders.put(resource, now);
      return true;
    }
    (first ? ordinary : urgent).remove(resource);
    (first ? urgent : ordinary).add(resource);
    return false;
  }

  /** Gives up a lane or a place in line, if the resource has either. */
  void leave(Runnable resource, Instant now) {
    List<Runnable> admitted;
    synchronized (this) {
      holders.remove(resource);
      urgent.remove(resource);
      ordinary.remove(resource);
      admitted = admit(now);
    }
    admitted.forEach(Runnable::run);
  }

  void tick(Instant now) {
    List<Runnable> admitted;
    synchronized (this) {
      holders.values().removeIf(held -> now.isAfter(held.plus(LONGEST_HOLD)));
      admitted = admit(now);
    }
    admitted.forEach(Runnable::run);
  }

  private List<Runnable> admit(Instant now) {
    List<Runnable> admitted = new ArrayList<>();
    while (holders.size() < count && !(urgent.isEmpty() && ordinary.isEmpty())) {
      Set<Runnable> line = urgent.isEmpty() ? ordinary : urgent;
      Runnable next = line.iterator().next();
      line.remove(next);
      holders.put(next, now);
      admitted.add(next);
    }
    return admitted;
  }
}
