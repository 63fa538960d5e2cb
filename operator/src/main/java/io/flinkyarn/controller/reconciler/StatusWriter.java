package io.flinkyarn.controller.reconciler;

import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.Workload;
import io.flinkyarn.controller.context.OperatorContext;
import io.flinkyarn.controller.throttle.ConcurrencyLimiter;
import io.flinkyarn.lifecycle.status.StatusReport;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Writes one resource's status, and spares the API server the writes that can wait or must fail.
 */
final class StatusWriter {
  /** For at least this long after a commit a resource is in the middle of something. */
  private static final Duration UNDER_WAY = Duration.ofSeconds(30);

  private static final int PHASES = 1024;

  private final OperatorContext services;
  private final Runnable wake;
  private final Instant created;

  private @Nullable Workload stored;
  private @Nullable Instant written;
  private volatile @Nullable Instant underWaySince;
  private Instant underWayUntil = Instant.EPOCH;
  private boolean inLine;

  StatusWriter(OperatorContext services, Runnable wake) {
    this.services = services;
    this.wake = wake;
    created = services.now();
  }

  /** Begins a reconcile. Where the cache lags behind a write, it gives what that write stored. */
  Workload begin(Workload cached) {
    inLine = false;
    if (stored != null && version(stored).compareTo(version(cached)) <= 0) {
      stored = null;
    }
    Workload resource = requireNonNullElse(stored, cached);
    if (underWaySince != null && hasComeToRest(resource)) {
      underWaySince = null;
    }
    return resource;
  }

  /** When the resource began what it is in the middle of. Any thread may ask. */
  Optional<Instant> workBegun() {
    return Optional.ofNullable(underWaySince);
  }

  private static BigInteger version(Workload resource) {
    return new BigInteger(resource.getMetadata().getResourceVersion());
  }

  /** Ends a reconcile. */
  void end() {
    if (!inLine) {
      close();
    }
  }

  void close() {
    services.statusWrites().leave(wake, services.now());
  }

  /** Whether the last write was put off, in which case the resource is woken for it. */
  boolean inLine() {
    return inLine;
  }

  /**
   * Whether a newer checkpoint alone is worth a write. After a start, each resource's first such
   * write falls at its own point of the period, so that they do not all fall together.
   */
  boolean routineDue(Workload resource, Instant now) {
    Duration period = services.checkpointNews();
    // Similar names have neighbouring hash codes, which the odd factor scatters.
    int phase = Math.floorMod(resource.getMetadata().getName().hashCode() * 633, PHASES);
    return !now.isBefore(
        written != null
            ? written.plus(period)
            : created.plusMillis(period.toMillis() * phase / PHASES));
  }

  /** Writes a changed ledger. */
  Optional<Workload> commit(Workload resource, StatusReport report, boolean ofEdit) {
    Instant now = services.now();
    Optional<Workload> result = write(resource, report, !ofEdit);
    if (result.isPresent()) {
      underWaySince = requireNonNullElse(underWaySince, now);
      underWayUntil = now.plus(UNDER_WAY);
    }
    return result;
  }

  /** Writes what has only been seen. */
  Optional<Workload> inform(Workload resource, StatusReport report) {
    return write(resource, report, false);
  }

  /**
   * A wait for a lease or a backoff costs a resource no place. Else, when a whole cluster fails, no
   * job would be restarted until every death had been written.
   */
  private boolean hasComeToRest(Workload resource) {
    return !services.now().isBefore(underWayUntil)
        && !resource.statusOrBlank().holds("Reconciling");
  }

  private static boolean showsEnd(@Nullable FlinkApplicationStatus status) {
    return status != null && status.yarn() != null && status.yarn().ended();
  }

  private boolean mayWrite(Workload resource, StatusReport report, boolean work) {
    Instant now = services.now();
    Instant since = underWaySince;
    if (since != null) {
      return services.statusWrites().enter(wake, ConcurrencyLimiter.Kind.WORK, since, now);
    }
    boolean death = showsEnd(report.status()) && !showsEnd(resource.getStatus());
    ConcurrencyLimiter.Kind kind =
        death
            ? ConcurrencyLimiter.Kind.DEATH
            : work ? ConcurrencyLimiter.Kind.WORK : ConcurrencyLimiter.Kind.OTHER;
    return services.statusWrites().enter(wake, kind, now, now);
  }

  private Optional<Workload> write(Workload resource, StatusReport report, boolean work) {
    inLine = !mayWrite(resource, report, work);
    if (inLine) {
      return Optional.empty();
    }
    Optional<Workload> result = services.kubernetes().writeStatus(resource, report.status());
    stored = result.orElse(null);
    if (result.isPresent()) {
      Workload latest = result.get();
      written = services.now();
      report.notices().forEach(notice -> services.kubernetes().tell(latest, notice));
    }
    return result;
  }
}
