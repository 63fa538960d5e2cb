package io.flinkyarn.controller;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.FlinkSavepoint;
import io.flinkyarn.api.FlinkSavepointStatus;
import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.flink.JobManagers;
import io.flinkyarn.lifecycle.Retention;
import io.flinkyarn.lifecycle.SavepointLifecycle;
import io.flinkyarn.lifecycle.SavepointLifecycle.Finding;
import io.flinkyarn.lifecycle.facts.Remains;
import io.flinkyarn.lifecycle.facts.SavepointProgress;
import io.flinkyarn.revision.Home;
import io.flinkyarn.revision.Places;
import io.flinkyarn.yarn.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One look for the savepoint of a {@code FlinkSavepoint}. */
record SavepointSearch(
    Fleet fleet,
    FlinkSavepoint savepoint,
    FlinkSavepointStatus status,
    @Nullable Workload application) {

  /** Never fails: what cannot be found out now is left open. */
  CompletableFuture<Finding> run() {
    Sites.Site site;
    try {
      site =
          fleet
              .sites()
              .find(
                  savepoint.getMetadata().getNamespace(),
                  application == null ? null : Agent.clusterOf(fleet, application));
    } catch (Refusal refusal) {
      return CompletableFuture.completedFuture(new Finding.Open(refusal.getMessage()));
    }
    String path = savepoint.recordedPath().orElse(null);
    return (path != null
            ? recorded(site, path)
            : triggered(site, requireNonNull(status.trigger()), requireNonNull(status.folder())))
        .exceptionally(error -> new Finding.Open("No answer: " + Calls.describe(error)));
  }

  private static CompletableFuture<Finding> recorded(Sites.Site site, String path) {
    if (!Places.isOnCluster(path)) {
      return CompletableFuture.completedFuture(
          new Finding.Missing(
              "spec.path must be an absolute path on one of the cluster's file systems"));
    }
    String folder = Retention.folderOf(path);
    return Calls.on(
        site.storageCalls(),
        () ->
            !site.storage().supports(folder)
                ? new Finding.Missing(
                    "spec.path is on a file system that the operator cannot open, or that this"
                        + " namespace may not use")
                : new Snapshots(site.storage()).at(folder).isPresent()
                    ? measure(site.storage(), folder)
                    : new Finding.Missing(
                        "spec.path: there is no complete savepoint at " + folder));
  }

  /**
   * Storage is asked first: a JobManager forgets a trigger after minutes, and would take it for a
   * new one.
   */
  private CompletableFuture<Finding> triggered(
      Sites.Site site, FlinkSavepointStatus.Trigger trigger, String folder) {
    Deployment writer = SavepointLifecycle.writer(trigger, application);
    boolean abandoned = SavepointLifecycle.abandoned(trigger, application, fleet.now());
    return inFolder(site, folder)
        .thenCompose(
            found -> {
              if (found.isPresent() || writer == null) {
                return CompletableFuture.completedFuture(
                    found.orElse(
                        abandoned
                            ? new Finding.Missing("The job ended before the savepoint was written")
                            : new Finding.Open("Its application does not show the job")));
              }
              var request =
                  new JobManagers.SavepointRequest(
                      trigger.jobId(), trigger.id(), folder, trigger.format(), false);
              var masking =
                  new Masking(site, new Home(site.stateDir(), savepoint.owner()), () -> {});
              masking.cover(Stream.of(writer), fleet.now());
              return masking
                  .of(
                      fleet.jobManagers().savepoint(requireNonNull(writer.address()), request),
                      Masking::savepoint)
                  .thenCompose(
                      progress ->
                          progress instanceof SavepointProgress.Failed failed
                              ? CompletableFuture.completedFuture(
                                  new Finding.Missing(failed.failure().message()))
                              : inFolder(site, folder)
                                  .thenApply(
                                      written ->
                                          written.orElse(new Finding.Open("Being written"))));
            });
  }

  private static CompletableFuture<Optional<Finding>> inFolder(Sites.Site site, String folder) {
    return Calls.on(
        site.storageCalls(),
        () -> {
          Optional<Remains.Saved> saved =
              new Snapshots(site.storage()).newest(site.storage().list(folder));
          return saved.isEmpty()
              ? Optional.empty()
              : Optional.of(measure(site.storage(), saved.get().path()));
        });
  }

  private static Finding measure(Storage storage, String folder) throws IOException {
    Storage.Entry metadata =
        storage.stat(folder + "/_metadata").orElseThrow(() -> new FileNotFoundException(folder));
    return new Finding.Written(
        folder, Instant.ofEpochMilli(metadata.modified()), storage.size(folder));
  }
}
