package io.flinkyarn.simulation;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.Condition;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.SavepointsSpec;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.PastRevision;
import io.flinkyarn.api.ledger.Sizing;
import io.flinkyarn.hadoop.fs.Storage;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.lifecycle.manifest.SavepointPaths;
import io.flinkyarn.lifecycle.savepoint.NeededState;
import io.flinkyarn.model.AdaptiveScheduler;
import io.flinkyarn.model.Application;
import io.flinkyarn.model.Job;
import io.flinkyarn.model.ModelRevisions;
import io.flinkyarn.model.World;
import io.flinkyarn.submission.store.StatePaths;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Where a resource must end up once faults stop: Ready or Stalled, truthfully, with no leak. */
record Rest(World world, ApiServer api, Set<String> lateFolders) {
  static final StatePaths HOME =
      new StatePaths(OperatorProcess.STATE_DIR, ApiServer.NAMESPACE, ApiServer.NAME);

  /** The current revision, the one to roll back to, and an edit that waits. */
  private static final int MOST_REVISIONS = 3;

  /** Why the resource is not at rest; null if it is. */
  String unrest() {
    Workload resource = api.stored();
    if (resource == null) {
      return leak(0, 0);
    }
    FlinkApplicationStatus status = resource.getStatus();
    if (status == null
        || !resource.getMetadata().getGeneration().equals(status.observedGeneration())) {
      return "status does not describe the present generation";
    }
    if (holding("Stalled").isPresent()) {
      return leak(2, MOST_REVISIONS);
    }
    Optional<Condition> ready = holding("Ready");
    if (ready.isEmpty()) {
      return "neither Ready nor Stalled: " + status.conditions().get(0);
    }
    if (status.lastAction() != null && status.lastAction().result() == Action.Result.IN_PROGRESS) {
      return "Ready, yet " + status.lastAction().type() + " is in progress";
    }
    String amiss = savepoints(resource);
    if (amiss != null) {
      return amiss;
    }
    List<Job> jobs = world.truth.processing();
    if (!ready.get().reason().equals("Stable")) {
      return jobs.isEmpty() ? leak(0, MOST_REVISIONS) : ready.get() + ", yet a job runs";
    }
    if (jobs.isEmpty() || !isJobOf(resource, jobs.get(0))) {
      return "Ready, yet the manifest's job does not run";
    }
    String leak = leak(1, 1);
    return leak != null || jobs.get(0).report().lastCheckpoint() == null ? leak : oldCheckpoints();
  }

  /** One that has been rescaled was launched for a manifest with another parallelism. */
  private static boolean isJobOf(Workload resource, Job job) {
    if (job.setup().elasticAt() == 0) {
      return job.setup().fingerprint().equals(Manifest.of(resource).fingerprint());
    }
    FlinkApplicationSpec spec = resource.asApplication();
    Sizing sizing = resource.ledger().orElseThrow().current().revision().sizing();
    boolean automatic =
        sizing != null
            && sizing.automatic()
            && (spec.autoscaler() != null || !resource.getStatus().warnings().isEmpty());
    return job.scheduler.asksFor(automatic ? sizing.slots() : spec.job().parallelism())
        && IntStream.rangeClosed(1, AdaptiveScheduler.MAX_PARALLELISM)
            .anyMatch(
                parallelism -> {
                  var launched = new FlinkApplication();
                  launched.setSpec(spec.withJob(spec.job().withParallelism(parallelism)));
                  return job.setup().fingerprint().equals(Manifest.of(launched).fingerprint());
                });
  }

  /** Each has concluded, and its files are there for as long as retention lets it be. */
  private String savepoints(Workload resource) {
    if (!api.savepoints.open().isEmpty()) {
      return "a FlinkSavepoint is still " + api.savepoints.open().get(0).getStatus();
    }
    SavepointsSpec policy = resource.asApplication().savepoints();
    for (String path : api.savepoints.paths()) {
      if (world.truth.stateAt(path) == null) {
        return "a FlinkSavepoint names " + path + ", which is gone";
      }
      if (policy != null
          && policy.keep() != null
          && api.savepoints.isBeyond(policy.keep(), path)
          && !NeededState.needsOf(resource).contains(SavepointPaths.keyOfPath(path))) {
        return "savepoints.keep has not removed " + path;
      }
    }
    return null;
  }

  /** A deleted resource may leave its last checkpoint to its owner, so only the first is judged. */
  private String oldCheckpoints() {
    String named = String.valueOf(api.stored().asApplication().job().initialSavepointPath());
    List<String> folders =
        names(api.statePaths().checkpoints()).stream()
            .filter(job -> !named.contains("/" + job + "/chk-") && !hasFilesOfNamed(job, named))
            .filter(job -> !hasFilesOfRetained(job))
            .toList();
    // Nobody can tell which files a job still uses whose checkpoints cannot be read.
    boolean inDoubt =
        api.stored()
            .ledger()
            .map(Ledger::current)
            .filter(job -> job.claims() && job.checkpointFolder() == null)
            .isPresent();
    return folders.size() <= 1 || api.everDeleted() || inDoubt
        ? null
        : "checkpoint folders are left: " + folders;
  }

  /** A job that keeps its older checkpoints keeps the files that they took over. */
  private boolean hasFilesOfRetained(String job) {
    String folder = api.statePaths().checkpoints() + "/" + job;
    return world.truth.snapshotsUnder(folder).stream()
        .filter(snapshot -> !snapshot.startsWith(folder))
        .map(world.truth::stateAt)
        .anyMatch(state -> state.author().processing() && !state.equals(world.truth.committed()));
  }

  /** A manifest keeps all checkpoints of the job that it names, with the files that they share. */
  private boolean hasFilesOfNamed(String job, String named) {
    int end = named.indexOf("/chk-");
    return end >= 0
        && world.truth.snapshotsUnder(api.statePaths().checkpoints() + "/" + job).stream()
            .anyMatch(snapshot -> snapshot.startsWith(named.substring(0, end)));
  }

  Optional<Condition> holding(String type) {
    return Optional.ofNullable(api.stored()).map(Workload::getStatus).stream()
        .flatMap(status -> status.conditions().stream())
        .filter(condition -> condition.type().equals(type) && condition.status().equals("True"))
        .findFirst();
  }

  private String leak(int deployments, int revisions) {
    StatePaths statePaths = api.statePaths();
    List<Application> applications =
        world.yarn.applications().stream().filter(each -> !each.report().ended()).toList();
    List<Application> sessions =
        applications.stream().filter(each -> each.setup().session()).toList();
    List<?> live =
        sessions.isEmpty()
            ? applications
            : sessions.stream()
                .map(Application::jobManager)
                .filter(Objects::nonNull)
                .flatMap(each -> each.jobs().stream())
                .filter(job -> !job.ended())
                .toList();
    // A job that cannot leave its session keeps that session's successor waiting.
    if (live.size() > deployments || sessions.size() > 1 + live.size()) {
      return "YARN is left with " + applications + ", running " + live;
    }
    for (String folder : List.of(statePaths.staging(), statePaths.reports())) {
      if (names(folder).size() > (sessions.isEmpty() ? live.size() : deployments)) {
        return folder + " is left with " + names(folder);
      }
    }
    for (String folder : List.of(ModelRevisions.HA.root(), ModelRevisions.HA.storageDir())) {
      if (names(folder).size() > applications.size()) {
        return folder + " is left with " + names(folder);
      }
    }
    Set<String> listed =
        Stream.ofNullable(api.stored())
            .flatMap(resource -> resource.ledger().stream())
            .flatMap(ledger -> ledger.past().stream().skip(1))
            .map(PastRevision::id)
            .collect(Collectors.toSet());
    if (!world.disk.list(statePaths.revisions()).stream()
            .map(Storage.Entry::name)
            .toList()
            .containsAll(listed)
        && !api.stored().isMarkedForDeletion()) {
      return "some of the past revisions " + listed + " are gone";
    }
    if (names(statePaths.revisions()).stream().filter(id -> !listed.contains(id)).count()
        > revisions) {
      return "revisions are left: " + names(statePaths.revisions());
    }
    return null;
  }

  private List<String> names(String folder) {
    return world.disk.list(folder).stream()
        .filter(entry -> !lateFolders.contains(entry.path()))
        .map(Storage.Entry::name)
        .toList();
  }
}
