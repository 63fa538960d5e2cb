package io.flinkyarn.simulation;

import java.util.List;

/**
 * The troubles that befall the operator's own calls all through a history.
 *
 * @param lostCalls the chance that a call, or else its reply, is lost
 * @param crashes the chance of a crash before a call that changes something, and again after it
 * @param stalls the chance that a thread stands still for seconds before a call
 * @param staleMillis how late a watch may be
 * @param lateMillis how late a reconcile may be
 */
record Weather(double lostCalls, double crashes, double stalls, long staleMillis, long lateMillis) {
  static final Weather CALM = new Weather(0, 0, 0, 0, 2_000);

  static Weather random(Dice dice) {
    return new Weather(
        dice.oneOf(List.of(0.0, 0.0, 0.01, 0.05)),
        dice.oneOf(List.of(0.0, 0.0, 0.01, 0.04)),
        dice.oneOf(List.of(0.0, 0.0, 0.02)),
        dice.oneOf(List.of(0L, 200L, 3_000L)),
        dice.oneOf(List.of(200L, 1_000L, 2_000L, 2_000L, 2_000L)));
  }
}
