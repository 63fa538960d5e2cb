package io.flinkyarn.controller.reconciler;

import io.flinkyarn.api.AutoscalerStatus;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.controller.cluster.Clusters;
import io.flinkyarn.controller.context.OperatorContext;
import io.flinkyarn.controller.observer.Observer;
import io.flinkyarn.controller.throttle.PollInterval;
import io.flinkyarn.controller.throttle.SeniorityPool;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.engine.Lifecycle;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.lifecycle.message.Notice;
import io.flinkyarn.lifecycle.observation.KnownSession;
import io.flinkyarn.lifecycle.status.StatusReport;
import io.flinkyarn.submission.store.StatePaths;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks after one resource: observe, decide, record or act, report.
 *
 * <p>Call {@link #reconcile} from one thread at a time: when the resource changes, when {@code
 * wake} is called, and when the delay that it last gave has passed. It waits for nothing but the
 * write of a status. All that it holds in memory may be lost at any moment.
 */
public final class ResourceReconciler {
  private static final Logger LOG = LoggerFactory.getLogger(ResourceReconciler.class);
  private static final Duration SOONEST = Duration.ofMillis(10);
  private static final Duration AFTER_CONFLICT = Duration.ofMillis(100);

  /** After so many steps other resources get the thread. */
  private static final int STEPS_AT_ONCE = 16;

  /** What is to follow a reconcile. */
  public sealed interface Outcome {
    /** Another one, at the latest after this delay. */
    record Again(Duration delay) implements Outcome {}

    /** Sending this event, and removing the finalizer. */
    record Release(Notice notice) implements Outcome {}
  }

  private final OperatorContext services;
  private final Runnable wake;
  private final StatusWriter writer;
  private @Nullable Observer observer;
  private @Nullable Workload described;
  private @Nullable Manifest description;

  /** The callback may be called from any thread. */
  public ResourceReconciler(OperatorContext services, Runnable wake) {
    this.services = services;
    this.wake = wake;

    writer = new StatusWriter(services, wake);
  }

  /** The resource may be a stale copy; nothing is then done that it alone would call for. */
  public Outcome reconcile(Workload read) {
    try {
      return advance(writer.begin(read));
    } finally {
      writer.end();
    }
  }

  private Outcome advance(Workload read) {
    Workload resource = read;
    Manifest manifest = manifestOf(resource);
    Observer observing;
    try {
      observing = observerFor(resource);
    } catch (Refusal refusal) {
      return refuse(resource, manifest, refusal);
    }
    for (int steps = 0; steps < STEPS_AT_ONCE; steps++) {
      Ledger ledger = ledgerOf(resource, observing.cluster());
      ReconcileContext context =
          new ReconcileContext(manifest, ledger, observing.observe(manifest, ledger));
      Lifecycle.Ruling ruling = Lifecycle.decide(context);
      Decision decision = ruling.decision();
      if (decision instanceof Decision.Perform perform) {
        LOG.debug("{}: {} performs {}", resource.key(), ruling.rules(), perform.effect().kind());
        observing.attempts().start(perform.effect(), context.seen().now());
      } else if (decision instanceof Decision.Commit commit) {
        Optional<Workload> stored =
            writer.commit(
                resource,
                StatusReport.of(
                    context.with(commit.ledger()), resource.statusOrBlank(), commit.notices()),
                edited(resource));
        if (stored.isEmpty()) {
          return unwritten();
        }
        resource = stored.get();
        LOG.info(
            "{}: {} committed ledger {}", resource.key(), ruling.rules(), commit.ledger().serial());
        observing.attempts().forgetResults();
        if (!commit.ledger().cluster().equals(observing.cluster())) {
          break; // Its record was found on another cluster, to which it is now pinned.
        }
      } else if (decision instanceof Decision.Release release) {
        return new Outcome.Release(release.notice());
      } else {
        return rest(resource, context, ruling, observing);
      }
    }
    return new Outcome.Again(SOONEST);
  }

  /** Stops listening. Effects that are under way run to their end. */
  public void close() {
    writer.close();
    if (observer != null) {
      observer.close();
    }
  }

  private Outcome rest(
      Workload resource, ReconcileContext context, Lifecycle.Ruling ruling, Observer observing) {
    Instant now = context.seen().now();
    FlinkApplicationStatus before = resource.statusOrBlank();
    StatusReport report = StatusReport.of(context, before, List.of());
    FlinkApplicationStatus after = report.status();

    boolean news =
        !withRoutineOf(before, after).equals(before)
            || (!after.equals(before) && writer.routineDue(resource, now));
    if (news
        && (edited(resource) || !observing.blind())
        && writer.inform(resource, report).isEmpty()) {
      return unwritten();
    }
    Duration delay = observing.nextLook(now);
    if (ruling.decision() instanceof Decision.Wait wait) {
      LOG.debug("{}: {} wait for {}", resource.key(), ruling.rules(), wait.why());
      if (wait.until() != null && wait.until().isBefore(now.plus(delay))) {
        delay = Duration.between(now, wait.until());
      }
    }
    return new Outcome.Again(delay.compareTo(SOONEST) < 0 ? SOONEST : delay);
  }

  /**
   * A status less what changes all the time: its checkpoints, its load and the autoscaler's
   * figures.
   */
  private static FlinkApplicationStatus withRoutineOf(
      FlinkApplicationStatus before, FlinkApplicationStatus after) {
    AutoscalerStatus old = before.autoscaler();
    AutoscalerStatus fresh = after.autoscaler();
    // When an operator starts, every autoscaler goes back to measuring at once.
    boolean routine =
        old != null
            && fresh != null
            && (fresh.decision() == AutoscalerStatus.Verdict.MEASURING
                || (old.decision() == fresh.decision() && old.limitedBy() == fresh.limitedBy()));
    return after
        .withLastCheckpoint(before.lastCheckpoint())
        .withCheckpoints(before.checkpoints())
        .withLoad(before.load())
        .withAutoscaler(routine ? old : fresh);
  }

  private Outcome refuse(Workload resource, Manifest manifest, Refusal refusal) {
    if (manifest.orphaning()
        || (manifest.deleting()
            && (pinnedCluster(resource) == null || resource.ledger().isEmpty()))) {
      return new Outcome.Release(
          Notice.normal("Deleted", "Nothing was stopped or removed: " + refusal.getMessage()));
    }
    StatusReport report =
        StatusReport.ofRefusal(
            manifest, resource.statusOrBlank(), refusal.getMessage(), services.now());
    boolean told =
        report.status().equals(resource.statusOrBlank())
            || writer.inform(resource, report).isPresent();
    return told ? new Outcome.Again(PollInterval.AT_REST) : unwritten();
  }

  private Outcome unwritten() {
    return new Outcome.Again(writer.inLine() ? PollInterval.AT_REST : AFTER_CONFLICT);
  }

  private static boolean edited(Workload resource) {
    return !Objects.equals(
        resource.statusOrBlank().observedGeneration(), resource.getMetadata().getGeneration());
  }

  /** At rest the cache hands over the very same object, whose spec need not be hashed again. */
  @SuppressWarnings("ReferenceEquality")
  private Manifest manifestOf(Workload resource) {
    if (description == null || resource != described) {
      description = Manifest.of(resource);
      described = resource;
    }
    return description;
  }

  private Observer observerFor(Workload resource) throws Refusal {
    Clusters.ClusterClients clients =
        services
            .allClusters()
            .find(resource.getMetadata().getNamespace(), clusterOf(services, resource));
    requireSameUser(resource, clients);
    if (observer == null || !observer.cluster().equals(clients.cluster())) {
      close();
      observer =
          new Observer(
              services,
              clients.withStorageCalls(
                  SeniorityPool.forWork(writer::workBegun, clients.storageCalls())),
              new StatePaths(clients.stateDir(), resource.key()),
              wake);
    }
    return observer;
  }

  /** Another user could neither find the job's state nor prove that it has ended. */
  private static void requireSameUser(Workload resource, Clusters.ClusterClients clients)
      throws Refusal {
    FlinkApplicationStatus.YarnStatus yarn = resource.statusOrBlank().yarn();
    String owner = yarn == null || pinnedCluster(resource) == null ? null : yarn.user();
    if (owner != null && !owner.equals(clients.user())) {
      throw new Refusal(
          "this job and its state belong to Hadoop user %s, but its namespace now runs as %s; set the user back in the operator's config, and delete the resource before changing it"
              .formatted(owner, clients.user()));
    }
  }

  /** The cluster that a resource's job and savepoints are on; null for the default one. */
  static @Nullable String clusterOf(OperatorContext services, Workload resource) {
    String pinned = pinnedCluster(resource);
    String session = resource.role().session();
    if (pinned != null || session == null) {
      return pinned != null ? pinned : resource.asApplication().cluster();
    }
    return services
        .kubernetes()
        .session(resource.getMetadata().getNamespace(), session)
        .map(KnownSession::cluster)
        .orElse(null);
  }

  private static @Nullable String pinnedCluster(Workload resource) {
    Ledger ledger = resource.statusOrBlank().ledger();
    return ledger != null && (ledger.current() != null || ledger.next() != null)
        ? ledger.cluster()
        : null;
  }

  private static Ledger ledgerOf(Workload resource, String cluster) {
    Ledger ledger = resource.statusOrBlank().ledger();
    return ledger != null && ledger.cluster().equals(cluster) ? ledger : Ledger.blank(cluster);
  }
}
