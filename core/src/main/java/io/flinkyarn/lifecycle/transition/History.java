package io.flinkyarn.lifecycle.transition;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.FlinkApplicationStatus.HistoryEntry;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.lifecycle.mode.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Keeps the list of the latest deployments. */
public final class History {
  private static final int KEPT = 10;

  private History() {}

  public static Ledger updated(Ledger ledger) {
    Deployment current = ledger.current();
    return current == null ? ledger : noting(ledger, current, outcomeOf(current));
  }

  static String outcomeOf(Deployment current) {
    if (current.settled()) {
      return word(requireNonNull(current.end()).outcome());
    }
    return switch (current.stage()) {
      case RESERVED, SUBMITTED, PRIMED -> "Starting";
      case RUNNING -> "Running";
      case STABLE -> "Stable";
    };
  }

  static Ledger noting(Ledger ledger, Deployment deployment, String outcome) {
    Revision revision = deployment.revision();
    HistoryEntry entry =
        new HistoryEntry(
            revision.generation(),
            revision.jarDigest(),
            deployment.applicationId(),
            outcome,
            Mode.of(deployment).ownsJobManager() ? null : deployment.jobId());
    if (ledger.history().contains(entry)) {
      return ledger;
    }
    List<HistoryEntry> history = new ArrayList<>(ledger.history());
    history.replaceAll(
        old ->
            old.applicationId().equals(entry.applicationId())
                    && Objects.equals(old.jobId(), entry.jobId())
                ? entry
                : old);
    if (!history.contains(entry)) {
      history.add(0, entry);
    }
    return ledger.withHistory(history.stream().limit(KEPT).toList());
  }

  /** Whether an application's deployment was given up, or ended, and nothing of it is to run. */
  public static boolean isOver(Ledger ledger, String applicationId) {
    return ledger.history().stream().anyMatch(entry -> entry.applicationId().equals(applicationId))
        && ledger
            .allDeployments()
            .noneMatch(each -> !each.settled() && each.applicationId().equals(applicationId));
  }

  static String word(End.Outcome outcome) {
    return switch (outcome) {
      case STOPPED -> "Stopped";
      case CANCELLED -> "Cancelled";
      case FINISHED -> "Finished";
      case FAILED, BROKEN_OFF -> "Failed";
      case ABANDONED -> "Abandoned";
      case UNKNOWN -> "Unknown";
    };
  }
}
