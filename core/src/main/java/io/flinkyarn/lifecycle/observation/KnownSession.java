package io.flinkyarn.lifecycle.observation;

import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.Phase;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A {@code FlinkSessionCluster} as its jobs see it.
 *
 * @param cluster absent while the operator's default will decide
 * @param current its newest deployment, if it has had one
 * @param notCleanedUp its ended applications whose folders it has yet to remove
 */
public record KnownSession(
    String name,
    @Nullable String cluster,
    @Nullable Deployment current,
    @Nullable Phase phase,
    List<String> notCleanedUp) {

  /** One that has nothing to clean up. */
  public KnownSession(
      String name, @Nullable String cluster, @Nullable Deployment current, @Nullable Phase phase) {
    this(name, cluster, current, phase, List.of());
  }

  public static KnownSession of(Workload session) {
    FlinkApplicationStatus status = session.statusOrBlank();
    Ledger ledger = session.ledger().orElse(null);
    return new KnownSession(
        session.getMetadata().getName(),
        ledger == null ? session.asApplication().cluster() : ledger.cluster(),
        ledger == null ? null : ledger.current(),
        status.phase(),
        ledger == null
            ? List.of()
            : ledger.leftovers().stream().map(Ledger.Leftover::applicationId).toList());
  }

  /** Whether the archives of the jobs that ran in one of its applications are still there. */
  public boolean keepsArchivesOf(String applicationId) {
    return notCleanedUp.contains(applicationId)
        || (current != null && !current.settled() && current.applicationId().equals(applicationId));
  }

  /** Its deployment, if that takes jobs. */
  public @Nullable Deployment open() {
    return current != null
            && current.end() == null
            && !current.draining()
            && current.address() != null
            && current.reached(Deployment.Stage.RUNNING)
        ? current
        : null;
  }
}
