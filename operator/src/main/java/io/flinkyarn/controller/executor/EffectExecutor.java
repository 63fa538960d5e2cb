package io.flinkyarn.controller.executor;

import io.flinkyarn.api.Failure;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.controller.cluster.Clusters;
import io.flinkyarn.controller.cluster.Masking;
import io.flinkyarn.controller.context.OperatorContext;
import io.flinkyarn.controller.kubernetes.SavepointResources;
import io.flinkyarn.controller.statestore.Gate;
import io.flinkyarn.controller.statestore.LeaseFiles;
import io.flinkyarn.controller.statestore.RecordFolder;
import io.flinkyarn.controller.statestore.SnapshotInspector;
import io.flinkyarn.controller.statestore.Snapshots;
import io.flinkyarn.controller.throttle.Calls;
import io.flinkyarn.flink.rest.JobManagers;
import io.flinkyarn.flink.rest.JobResults;
import io.flinkyarn.hadoop.fs.Storage;
import io.flinkyarn.hadoop.yarn.ResourceManager;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.effect.Effect.Done;
import io.flinkyarn.lifecycle.effect.EffectHandler;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.observation.AdoptedJob;
import io.flinkyarn.lifecycle.observation.JobLayout;
import io.flinkyarn.lifecycle.observation.LauncherReports;
import io.flinkyarn.lifecycle.observation.SavepointProgress;
import io.flinkyarn.lifecycle.observation.SessionJobPresence;
import io.flinkyarn.lifecycle.observation.StoredSnapshots;
import io.flinkyarn.lifecycle.observation.Verdict;
import io.flinkyarn.submission.store.StatePaths;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Carries out the effects that the lifecycle decides on, for one resource on one cluster. */
public final class EffectExecutor implements EffectHandler {
  private final OperatorContext services;
  private final Clusters.ClusterClients clients;
  private final StatePaths statePaths;
  private final Masking masking;
  private final RecordFolder record;
  private final Gate gate;
  private final LeaseFiles leases;
  private final Launches launches;
  private final SnapshotInspector snapshotInspector;
  private final Diagnosis diagnosis;
  private final Removals removals;
  private final SessionJobLaunches sessionJobLaunches;
  private final Adoptions adoptions;
  private @Nullable CompletableFuture<Void> turn;

  public EffectExecutor(
      OperatorContext services,
      Clusters.ClusterClients clients,
      StatePaths statePaths,
      Masking masking) {
    this.masking = masking;
    this.services = services;
    this.clients = clients;
    this.statePaths = statePaths;
    record = RecordFolder.of(services.allClusters(), clients, statePaths);
    gate = new Gate(clients.storage(), statePaths);
    leases = new LeaseFiles(clients.storage(), statePaths);
    launches = new Launches(clients, statePaths, gate);
    snapshotInspector = new SnapshotInspector(clients, statePaths, gate);
    diagnosis = new Diagnosis(services.kubernetes(), clients, statePaths, gate);
    removals = new Removals(clients, statePaths);
    sessionJobLaunches = new SessionJobLaunches(services, clients, statePaths, gate);
    adoptions = new Adoptions(services, clients, statePaths, gate);
  }

  @Override
  public CompletableFuture<Ledger> perform(Effect.LoadRecord effect) {
    return services.stateLocator().load(clients, statePaths);
  }

  @Override
  public CompletableFuture<Ledger> perform(Effect.SaveRecord effect) {
    return onStorage(() -> record.save(effect.ledger()));
  }

  @Override
  public CompletableFuture<Verdict<Revision>> perform(Effect.Prepare effect) {
    return launches.prepare(effect, services);
  }

  @Override
  public CompletableFuture<Revision.Size> perform(Effect.Headroom effect) {
    return Calls.on(clients.yarnCalls(), () -> clients.yarn().headroom(effect.queue()));
  }

  @Override
  public CompletableFuture<Done> perform(Effect.AwaitTurn effect) {
    return done(awaitTurn(effect.urgent()));
  }

  @Override
  public CompletableFuture<String> perform(Effect.Reserve effect) {
    return launches.reserve(effect.number(), effect.sessionId());
  }

  @Override
  public CompletableFuture<Verdict<Boolean>> perform(Effect.Launch effect) {
    Deployment deployment = effect.deployment();
    return masking.of(
        Mode.of(deployment).ownsJobManager()
            ? launches.launch(deployment, effect.preview())
            : sessionJobLaunches.launch(deployment, effect.preview()),
        Masking::verdict);
  }

  @Override
  public CompletableFuture<SessionJobPresence> perform(Effect.FindSessionJob effect) {
    return sessionJobLaunches.find(effect);
  }

  @Override
  public CompletableFuture<Verdict<AdoptedJob>> perform(Effect.Adopt effect) {
    return adoptions.adopt(effect);
  }

  @Override
  public CompletableFuture<Done> perform(Effect.ReleaseClaim effect) {
    return adoptions.releaseClaim(effect);
  }

  @Override
  public CompletableFuture<Done> perform(Effect.ShutDownCluster effect) {
    return done(
        services.jobManagers().clusters().shutDown(effect.address(), effect.applicationId()));
  }

  @Override
  public CompletableFuture<Optional<String>> perform(Effect.LocateLogs effect) {
    return Calls.on(
            clients.yarnCalls(),
            () -> clients.yarn().jobManagerLogsUrl(effect.applicationId(), effect.attempt()))
        .exceptionally(error -> Optional.empty());
  }

  @Override
  public CompletableFuture<LauncherReports> perform(Effect.ReadReports effect) {
    return masking.of(onStorage(() -> gate.reports(effect.number())), Masking::reports);
  }

  @Override
  public CompletableFuture<Optional<String>> perform(Effect.ReadResult effect) {
    return onStorage(
        () ->
            JobResults.state(
                clients.storage(), statePaths.results(effect.number()), effect.jobId()));
  }

  @Override
  public CompletableFuture<Done> perform(Effect.OpenGate effect) {
    return done(
        onStorage(
            () ->
                gate.open(
                    effect.number(), effect.start(), effect.predecessor(), effect.mayClaim())));
  }

  @Override
  public CompletableFuture<Done> perform(Effect.TriggerCheckpoint effect) {
    return done(services.jobManagers().checkpoint(effect.address(), effect.jobId()));
  }

  @Override
  public CompletableFuture<Done> perform(Effect.TakeCheckpoint effect) {
    return services
        .jobManagers()
        .awaitCheckpoint(effect.address(), effect.jobId())
        .handle((none, error) -> Done.DONE);
  }

  @Override
  public CompletableFuture<List<String>> perform(Effect.FindSharedFiles effect) {
    return onStorage(
        () -> new Snapshots(clients.storage()).referredTo(effect.folders(), effect.jobIds()));
  }

  @Override
  public CompletableFuture<SavepointProgress> perform(Effect.StopJob effect) {
    Deployment.Stop stop = effect.stop();
    var request =
        new JobManagers.SavepointRequest(
            effect.jobId(), stop.triggerId(), stop.folder(), stop.format(), true);
    return masking.of(
        services.jobManagers().savepoint(effect.address(), request), Masking::savepoint);
  }

  @Override
  public CompletableFuture<JobLayout> perform(Effect.ReadLayout effect) {
    return masking.of(
        services.jobManagers().scaling().layout(effect.address(), effect.jobId()),
        (mask, layout) -> layout.renamed(mask::apply));
  }

  @Override
  public CompletableFuture<Verdict<Done>> perform(Effect.RequireParallelism effect) {
    return masking.of(
        services
            .jobManagers()
            .scaling()
            .require(effect.address(), effect.jobId(), effect.vertices(), effect.exact())
            .thenApply(
                objection ->
                    objection
                        .<Verdict<Done>>map(Verdict.Refused::new)
                        .orElse(new Verdict.Granted<>(Done.DONE))),
        Masking::verdict);
  }

  @Override
  public CompletableFuture<Done> perform(Effect.CancelJob effect) {
    return done(services.jobManagers().cancel(effect.address(), effect.jobId()));
  }

  @Override
  public CompletableFuture<Done> perform(Effect.Fence effect) {
    return removals.fence(effect.number(), effect.applicationId());
  }

  @Override
  public CompletableFuture<Boolean> perform(Effect.CallRoll effect) {
    return onStorage(
        () ->
            leases.owesAnswer(effect.number(), effect.call())
                && (effect.look() > 0 || leases.call(effect.number(), effect.call())));
  }

  @Override
  public CompletableFuture<Boolean> perform(Effect.ConfirmExits effect) {
    return onStorage(() -> leases.holders(effect.number()))
        .thenCompose(
            holders ->
                holders.isEmpty()
                    ? CompletableFuture.completedFuture(false)
                    // A dead node keeps its callers waiting, and must keep only them.
                    : Calls.on(
                        services.slowCalls(clients, holders.get(0).node()),
                        () -> clients.yarn().haveExited(holders)))
        .exceptionally(error -> false);
  }

  @Override
  public CompletableFuture<Done> perform(Effect.Kill effect) {
    return removals.kill(effect.applicationId());
  }

  @Override
  public CompletableFuture<StoredSnapshots> perform(Effect.InspectSnapshots effect) {
    return onStorage(() -> snapshotInspector.inspect(effect.deployment()));
  }

  @Override
  public CompletableFuture<Boolean> perform(Effect.FindSnapshot effect) {
    return onStorage(() -> new Snapshots(clients.storage()).at(effect.folder()).isPresent());
  }

  @Override
  public CompletableFuture<Boolean> perform(Effect.FindCheckpoints effect) {
    Storage storage = clients.storage();
    return onStorage(
        () -> new Snapshots(storage).newest(storage.list(effect.folder())).isPresent());
  }

  @Override
  public CompletableFuture<Optional<Failure>> perform(Effect.Diagnose effect) {
    return masking.of(
        diagnosis.diagnose(effect.deployment(), services.now()),
        (mask, cause) -> cause.map(found -> Masking.failure(mask, found)));
  }

  @Override
  public CompletableFuture<Verdict<Done>> perform(Effect.SetPriority effect) {
    return Calls.on(
        clients.yarnCalls(),
        () -> {
          if (!clients.yarn().hasPriorities()) {
            return new Verdict.Refused<>(ResourceManager.NO_PRIORITIES);
          }
          clients.yarn().setPriority(effect.applicationId(), effect.priority());
          return new Verdict.Granted<>(Done.DONE);
        });
  }

  @Override
  public CompletableFuture<Done> perform(Effect.ShutDown effect) {
    return services
        .jobManagers()
        .shutDown(effect.address(), effect.jobId())
        .handle((none, error) -> Done.DONE);
  }

  @Override
  public CompletableFuture<Done> perform(Effect.Dispose effect) {
    return removals.dispose(effect.number(), effect.applicationId());
  }

  @Override
  public CompletableFuture<Verdict<Done>> perform(Effect.RemoveHaData effect) {
    return removals.removeHaData(effect, services.slowCalls(clients, effect.place().quorum()));
  }

  @Override
  public CompletableFuture<Done> perform(Effect.RemoveCheckpoints effect) {
    return removals.delete(effect.folder());
  }

  @Override
  public CompletableFuture<Boolean> perform(Effect.Sweep effect) {
    return removals.sweep(effect);
  }

  @Override
  public CompletableFuture<Done> perform(Effect.Publish effect) {
    return done(
        services.kubernetes().create(SavepointResources.recordOf(statePaths, effect.savepoint())));
  }

  @Override
  public CompletableFuture<Done> perform(Effect.RequestSavepoint effect) {
    return done(
        services.kubernetes().create(SavepointResources.scheduled(statePaths, effect.slot())));
  }

  @Override
  public CompletableFuture<Done> perform(Effect.Expire effect) {
    CompletableFuture<Done> files =
        effect.folder() == null
            ? CompletableFuture.completedFuture(Done.DONE)
            : removals.delete(effect.folder());
    return done(
        files.thenCompose(
            gone -> services.kubernetes().deleteSavepoint(statePaths.namespace(), effect.name())));
  }

  /** Gives up a place in the queue for launches. */
  public void leaveQueue() {
    if (turn != null) {
      turn.cancel(false);
    }
  }

  @Override
  public String toString() {
    return statePaths.namespace() + "/" + statePaths.name();
  }

  private CompletableFuture<Void> awaitTurn(boolean urgent) {
    leaveQueue();
    CompletableFuture<Void> taken = services.launchRate(clients).take(urgent, services.now());
    turn = taken;
    return taken;
  }

  private <T> CompletableFuture<T> onStorage(Calls.Blocking<T> call) {
    return Calls.on(clients.storageCalls(), call);
  }

  private static CompletableFuture<Done> done(CompletableFuture<?> call) {
    return call.thenApply(ignored -> Done.DONE);
  }
}
