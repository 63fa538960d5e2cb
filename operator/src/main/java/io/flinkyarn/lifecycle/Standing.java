package io.flinkyarn.lifecycle;

import io.flinkyarn.api.Condition;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** How a resource stands against its manifest: the one fact behind its three conditions. */
record Standing(Kind kind, String reason, String message) {
  enum Kind {
    /** It is what the manifest asks for. */
    READY,
    /** It is on the way there. */
    WORKING,
    /** It will not get there unless something changes. */
    STALLED,
    /** Nobody who knows is answering. */
    UNKNOWN
  }

  private Standing(Kind kind, Reason reason, String message) {
    this(kind, reason.word(), message);
  }

  static Standing ready(Reason reason, String message) {
    return new Standing(Kind.READY, reason, message);
  }

  static Standing stalled(Reason reason, String message) {
    return new Standing(Kind.STALLED, reason, message);
  }

  static Standing working(Reason reason, String message) {
    return new Standing(Kind.WORKING, reason, message);
  }

  static Standing unknown(Reason reason, String message) {
    return new Standing(Kind.UNKNOWN, reason, message);
  }

  /** The conditions, with the times of those that have not changed. */
  List<Condition> conditions(List<Condition> before, long generation, Instant now) {
    String ready = kind == Kind.UNKNOWN ? "Unknown" : truth(kind == Kind.READY);
    return List.of(
        condition("Ready", ready, before, generation, now),
        condition("Reconciling", truth(kind == Kind.WORKING), before, generation, now),
        condition("Stalled", truth(kind == Kind.STALLED), before, generation, now));
  }

  private Condition condition(
      String type, String status, List<Condition> before, long generation, Instant now) {
    Instant since =
        before.stream()
            .filter(old -> old.type().equals(type) && old.status().equals(status))
            .map(Condition::lastTransitionTime)
            .findFirst()
            .orElse(now.truncatedTo(ChronoUnit.SECONDS));
    boolean speaks = type.equals("Ready") || status.equals("True");
    return new Condition(type, status, reason, speaks ? message : "", generation, since);
  }

  private static String truth(boolean value) {
    return value ? "True" : "False";
  }
}
