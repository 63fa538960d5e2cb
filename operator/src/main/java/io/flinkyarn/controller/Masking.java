package io.flinkyarn.controller;

import io.flinkyarn.api.Failure;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.lifecycle.facts.JobManagerReport;
import io.flinkyarn.lifecycle.facts.JobReport;
import io.flinkyarn.lifecycle.facts.Reports;
import io.flinkyarn.lifecycle.facts.SavepointProgress;
import io.flinkyarn.lifecycle.facts.Verdict;
import io.flinkyarn.lifecycle.facts.YarnReport;
import io.flinkyarn.revision.Home;
import io.flinkyarn.revision.Mask;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Keeps the secrets of a resource's revisions out of all that is heard about their deployments. */
final class Masking {

  private static final CompletableFuture<Mask> NONE = CompletableFuture.completedFuture(Mask.NONE);
  private static final Duration READ_AGAIN = Duration.ofSeconds(2);

  private record Stored(Home home, Revision revision) {}

  private final Sites.Site site;
  private final Home home;
  private final Runnable wake;
  private List<Stored> revisions = List.of();
  private CompletableFuture<Mask> mask = NONE;
  private Instant read = Instant.EPOCH;

  /** The callback is called when secrets have been read. */
  Masking(Sites.Site site, Home home, Runnable wake) {
    this.site = site;
    this.home = home;
    this.wake = wake;
  }

  /** Reads the secrets of these deployments, unless it has them. */
  void cover(Stream<Deployment> deployments, Instant now) {
    List<Stored> wanted =
        deployments
            .flatMap(this::inUse)
            .filter(each -> each.revision().secrets())
            .distinct()
            .toList();
    if (wanted.equals(revisions)
        && (!mask.isCompletedExceptionally() || now.isBefore(read.plus(READ_AGAIN)))) {
      return;
    }
    // Secrets that are no longer in use cost nothing to keep, and a handover then waits for no
    // read.
    if (!mask.isCompletedExceptionally() && revisions.containsAll(wanted)) {
      return;
    }
    revisions = wanted;
    read = now;
    mask =
        Calls.on(
            site.storageCalls(),
            () -> {
              Mask all = Mask.NONE;
              for (Stored each : wanted) {
                all = all.and(site.revisions().mask(each.home(), each.revision()));
              }
              return all;
            });
    Calls.then(mask, known -> wake.run(), error -> wake.run());
  }

  /**
   * A job can quote its session's secrets too. Those go with that session's revision, so once the
   * job is over they are not asked for.
   */
  private Stream<Stored> inUse(Deployment deployment) {
    Deployment.Host host = deployment.host();
    Stored own = new Stored(home, deployment.revision());
    return host == null || deployment.settled()
        ? Stream.of(own)
        : Stream.of(
            own,
            new Stored(
                new Home(
                    home.stateDir(),
                    new Workload.Key(Workload.Kind.SESSION, home.namespace(), host.name())),
                host.revision()));
  }

  /** Empty while the secrets are being read. */
  Optional<Mask> now() {
    return mask.isDone() ? Optional.of(orEverything().join()) : Optional.empty();
  }

  /** An answer must not look like silence because the state folder is away. */
  private CompletableFuture<Mask> orEverything() {
    return mask.exceptionally(unread -> Mask.EVERYTHING);
  }

  /** The result of a call, less any secret. */
  <T> CompletableFuture<T> of(CompletableFuture<T> call, BiFunction<Mask, T, T> hide) {
    return call.thenCombine(
        orEverything(), (result, known) -> known.isIdle() ? result : hide.apply(known, result));
  }

  static Failure failure(Mask mask, Failure failure) {
    String trace = failure.stackTrace();
    return new Failure(
        failure.time(),
        failure.source(),
        mask.apply(failure.message()),
        trace == null ? null : mask.apply(trace));
  }

  static YarnReport application(Mask mask, YarnReport report) {
    return mask.isIdle() ? report : report.withDiagnostics(mask.apply(report.diagnostics()));
  }

  static JobManagerReport jobManager(Mask mask, JobManagerReport report) {
    return report
        .withJob(report.job() == null ? null : job(mask, report.job()))
        .withJobs(report.jobs().stream().map(each -> job(mask, each)).toList());
  }

  private static JobReport job(Mask mask, JobReport job) {
    String checkpointFailure = job.checkpointFailure();
    return job.withName(mask.apply(job.name()))
        .withCheckpointFailure(checkpointFailure == null ? null : mask.apply(checkpointFailure))
        .withFailures(job.failures().stream().map(each -> failure(mask, each)).toList());
  }

  static Reports reports(Mask mask, Reports reports) {
    return reports
        .withUnheld(reports.unheld() == null ? null : mask.apply(reports.unheld()))
        .withFailure(reports.failure() == null ? null : failure(mask, reports.failure()));
  }

  static SavepointProgress savepoint(Mask mask, SavepointProgress progress) {
    return progress instanceof SavepointProgress.Failed failed
        ? new SavepointProgress.Failed(failure(mask, failed.failure()))
        : progress;
  }

  static <T> Verdict<T> verdict(Mask mask, Verdict<T> verdict) {
    return verdict instanceof Verdict.Refused<T> refused
        ? new Verdict.Refused<>(mask.apply(refused.message()))
        : verdict;
  }
}
