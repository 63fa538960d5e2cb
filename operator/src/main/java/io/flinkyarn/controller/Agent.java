package io.flinkyarn.controller;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.Lifecycle;
import io.flinkyarn.lifecycle.Manifest;
import io.flinkyarn.lifecycle.Notice;
import io.flinkyarn.lifecycle.Report;
import io.flinkyarn.lifecycle.Situation;
import io.flinkyarn.lifecycle.Step;
import io.flinkyarn.revision.Home;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Looks after one resource: observe, decide, record or act, report.
 *
 * <p>Call {@link #reconcile} from one thread at a time: when the resource changes, when {@code
 * wake} is called, and when the delay that it last gave has passed. It waits for nothing but the
 * write of a status. All that it holds in memory may be lost at any moment.
 */
public final class Agent {
  private static final Duration SOONEST = Duration.ofMillis(10);
  private static final Duration BUSY_FASTEST = Duration.ofMillis(100);
  private static final Duration BUSY_SLOWEST = Duration.ofSeconds(2);

  /** A newer checkpoint alone is worth a write this often. */
  private static final Duration CHECKPOINT_NEWS = Duration.ofMinutes(1);

  /** After so many steps other resources get the thread. */
  private static final int STEPS_AT_ONCE = 16;

  /** What is to follow a reconcile. */
  public sealed interface Outcome {
    /** Another one, at the latest after this delay. */
    record Again(Duration delay) implements Outcome {}

    /** Sending this event, and removing the finalizer. */
    record Release(Notice notice) implements Outcome {}
  }

  private final Fleet fleet;
  private final Runnable wake;
  private @Nullable Observer observer;
  private @Nullable FlinkApplication lastWritten;
  private Instant committed;
  private Instant written;

  /** The callback may be called from any thread. */
  public Agent(Fleet fleet, Runnable wake) {
    this.fleet = fleet;
    this.wake = wake;
    committed = fleet.now();
    written = committed;
  }

  /** The resource may be a stale copy; nothing is then done that it alone would call for. */
  public Outcome reconcile(FlinkApplication read) {
    FlinkApplication resource = newerOf(read, lastWritten);
    Manifest manifest = Manifest.of(resource);
    Observer observing;
    try {
      observing = observerFor(resource);
    } catch (Refusal refusal) {
      return refuse(resource, manifest, refusal);
    }
    for (int steps = 0; steps < STEPS_AT_ONCE; steps++) {
      Ledger ledger = ledgerOf(resource, observing.cluster());
      Situation situation =
          new Situation(manifest, ledger, observing.observe(manifest.spec(), ledger));
      Step step = Lifecycle.decide(situation);
      if (step instanceof Step.Perform perform) {
        observing.attempts().start(perform.effect(), situation.seen().now());
      } else if (step instanceof Step.Commit commit) {
        Optional<FlinkApplication> stored =
            write(
                resource,
                Report.of(situation.with(commit.ledger()), statusOf(resource), commit.notices()));
        if (stored.isEmpty()) {
          return new Outcome.Again(BUSY_FASTEST);
        }
        resource = stored.get();
        committed = situation.seen().now();
        observing.attempts().forgetResults();
      } else if (step instanceof Step.Release release) {
        return new Outcome.Release(release.notice());
      } else {
        return rest(resource, situation, observing);
      }
    }
    return new Outcome.Again(SOONEST);
  }

  /** Stops listening. Effects that are under way run to their end. */
  public void close() {
    if (observer != null) {
      observer.close();
    }
  }

  private Outcome rest(FlinkApplication resource, Situation situation, Observer observing) {
    Instant now = situation.seen().now();
    FlinkApplicationStatus before = statusOf(resource);
    Report report = Report.of(situation, before, List.of());
    FlinkApplicationStatus after = report.status();
    boolean edited = !Objects.equals(before.observedGeneration(), after.observedGeneration());
    boolean news =
        !after.withLastCheckpoint(before.lastCheckpoint()).equals(before)
            || (!after.equals(before) && !now.isBefore(written.plus(CHECKPOINT_NEWS)));
    if (news && (edited || !observing.blind()) && write(resource, report).isEmpty()) {
      return new Outcome.Again(BUSY_FASTEST);
    }
    Duration delay = observing.patience(now);
    if (Lifecycle.busy(situation) || observing.attempts().failing()) {
      Duration busy = Pace.after(committed, now, BUSY_FASTEST, BUSY_SLOWEST);
      delay = busy.compareTo(delay) < 0 ? busy : delay;
    }
    return new Outcome.Again(delay.compareTo(SOONEST) < 0 ? SOONEST : delay);
  }

  private Outcome refuse(FlinkApplication resource, Manifest manifest, Refusal refusal) {
    if (manifest.orphaning() || (manifest.deleting() && pinnedCluster(resource) == null)) {
      return new Outcome.Release(
          Notice.normal("Deleted", "Nothing was stopped or removed: " + refusal.getMessage()));
    }
    Report report =
        Report.ofRefusal(manifest, statusOf(resource), refusal.getMessage(), fleet.now());
    boolean told =
        report.status().equals(statusOf(resource)) || write(resource, report).isPresent();
    return new Outcome.Again(told ? Pace.AT_REST : BUSY_FASTEST);
  }

  private Optional<FlinkApplication> write(FlinkApplication resource, Report report) {
    Optional<FlinkApplication> stored = fleet.kubernetes().writeStatus(resource, report.status());
    lastWritten = stored.orElse(null);
    if (stored.isPresent()) {
      written = fleet.now();
      report.notices().forEach(notice -> fleet.kubernetes().tell(stored.get(), notice));
    }
    return stored;
  }

  /**
   * The cache lags behind this agent's own writes. Going by it would be safe, but would repeat
   * work.
   */
  private FlinkApplication newerOf(FlinkApplication read, @Nullable FlinkApplication own) {
    if (own != null && version(own).compareTo(version(read)) > 0) {
      return own;
    }
    lastWritten = null;
    return read;
  }

  private static BigInteger version(FlinkApplication resource) {
    return new BigInteger(resource.getMetadata().getResourceVersion());
  }

  private Observer observerFor(FlinkApplication resource) throws Refusal {
    ObjectMeta metadata = resource.getMetadata();
    Sites.Site site = fleet.sites().find(metadata.getNamespace(), clusterOf(resource));
    if (observer == null || !observer.cluster().equals(site.cluster())) {
      close();
      observer =
          new Observer(
              fleet,
              site,
              new Home(site.stateDir(), metadata.getNamespace(), metadata.getName()),
              wake);
    }
    return observer;
  }

  /** The cluster that a resource's job and savepoints are on; null for the default one. */
  static @Nullable String clusterOf(FlinkApplication resource) {
    String pinned = pinnedCluster(resource);
    return pinned != null ? pinned : resource.getSpec().cluster();
  }

  private static @Nullable String pinnedCluster(FlinkApplication resource) {
    Ledger ledger = statusOf(resource).ledger();
    return ledger != null && (ledger.current() != null || ledger.next() != null)
        ? ledger.cluster()
        : null;
  }

  private static Ledger ledgerOf(FlinkApplication resource, String cluster) {
    Ledger ledger = statusOf(resource).ledger();
    return ledger != null && ledger.cluster().equals(cluster) ? ledger : Ledger.blank(cluster);
  }

  private static FlinkApplicationStatus statusOf(FlinkApplication resource) {
    return requireNonNullElse(resource.getStatus(), FlinkApplicationStatus.BLANK);
  }
}
