package io.flinkyarn.controller;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.flink.FlinkClusters;
import io.flinkyarn.flink.ForeignCluster;
import io.flinkyarn.flink.OptionNames;
import io.flinkyarn.lifecycle.Effect;
import io.flinkyarn.lifecycle.SessionJobIds;
import io.flinkyarn.lifecycle.facts.JobReport;
import io.flinkyarn.lifecycle.facts.Presence;
import io.flinkyarn.lifecycle.facts.Verdict;
import io.flinkyarn.lifecycle.facts.YarnReport;
import io.flinkyarn.revision.Home;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Gets a job into a session, and finds out whether it is still there. */
record SessionVisits(Fleet fleet, Sites.Site site, Home home, Gate gate) {
  private static final String LAUNCHER = "io.flinkyarn.launcher.Visitor";

  /**
   * Flink would run a jar as often as it is asked to. Only the launcher that makes the claim goes
   * on, so asking again is harmless.
   */
  CompletableFuture<Verdict<Boolean>> launch(Deployment deployment) {
    return claimed(deployment)
        .thenCompose(
            claimed ->
                claimed
                    ? granted(true)
                    : application(deployment.applicationId())
                        .thenCompose(
                            session ->
                                session.filter(report -> !report.ended()).isEmpty()
                                    ? claimed(deployment).thenCompose(SessionVisits::granted)
                                    : start(deployment, session.get())));
  }

  private CompletableFuture<Verdict<Boolean>> start(Deployment deployment, YarnReport session) {
    if (session.address() == null) {
      return CompletableFuture.failedFuture(
          new IOException(session.id() + " has no JobManager at present"));
    }
    String address = Deployment.address(deployment.tls(), session.address());
    return stray(deployment, address)
        .thenCompose(
            stray ->
                stray.isPresent()
                    ? completedFuture(
                        new Verdict.Refused<>(
                            "Job %s of this resource still runs in the session, and no record tells of it; stop it with a savepoint, and give job.initialSavepointPath"
                                .formatted(stray.get())))
                    : Calls.on(site.storageCalls(), () -> stage(deployment))
                        .thenCompose(staged -> run(deployment, address, staged)));
  }

  /** Another live job of this resource, where only a loss of both status and record leaves one. */
  private CompletableFuture<Optional<String>> stray(Deployment deployment, String address) {
    return deployment.warm()
        ? completedFuture(Optional.empty())
        : fleet
            .jobManagers()
            .clusters()
            .probe(address, deployment.applicationId(), true, null)
            .thenApply(
                report ->
                    report.jobs().stream()
                        .filter(job -> !job.ended())
                        .map(JobReport::id)
                        .filter(
                            id ->
                                SessionJobIds.isOf(id, home.key())
                                    && !id.equals(deployment.jobId()))
                        .findFirst());
  }

  private Verdict<Optional<FlinkClusters.Upload>> stage(Deployment deployment) throws IOException {
    if (site.storage().stat(home.staging(deployment.number())).isEmpty()) {
      return new Verdict.Granted<>(Optional.empty());
    }
    try {
      FlinkClusters.Upload launcher = site.revisions().stageInSession(home, deployment);
      if (!deployment.warm()) {
        gate.open(
            deployment.number(), requireNonNull(deployment.start()), deployment.predecessor());
      }
      return new Verdict.Granted<>(Optional.of(launcher));
    } catch (Refusal refusal) {
      return new Verdict.Refused<>(refusal.getMessage());
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The nested future is composed at the end.
  private CompletableFuture<Verdict<Boolean>> run(
      Deployment deployment, String address, Verdict<Optional<FlinkClusters.Upload>> staged) {
    if (staged instanceof Verdict.Refused<Optional<FlinkClusters.Upload>> refused) {
      return completedFuture(new Verdict.Refused<>(refused.message()));
    }
    Optional<FlinkClusters.Upload> launcher =
        ((Verdict.Granted<Optional<FlinkClusters.Upload>>) staged).value();
    if (launcher.isEmpty()) {
      return granted(false);
    }
    return fleet
        .jobManagers()
        .clusters()
        .run(address, launcher.get(), LAUNCHER, List.of(home.order(deployment.number())))
        .handle(
            (refusal, error) ->
                claimed(deployment)
                    .<Verdict<Boolean>>thenCompose(
                        claimed -> {
                          if (claimed) {
                            return granted(true);
                          }
                          return error == null && refusal.isPresent()
                              ? completedFuture(new Verdict.Refused<>(refusal.get()))
                              : CompletableFuture.failedFuture(
                                  error != null
                                      ? error
                                      : new IOException(
                                          "the session has not started the launcher"));
                        }))
        .thenCompose(verdict -> verdict);
  }

  /**
   * The order matters: a launcher that is over before the session is asked can add nothing after.
   */
  CompletableFuture<Presence> seek(Effect.Seek seek) {
    return Calls.on(
            site.storageCalls(),
            () -> seek.adopted() ? new Gate.Visit(null, true, true) : gate.visit(seek.number()))
        .thenCompose(
            visit ->
                application(seek.applicationId())
                    .thenCompose(
                        session -> {
                          String address = session.map(YarnReport::address).orElse(null);
                          return address == null
                              ? completedFuture(new Presence.Possible())
                              : ask(
                                  seek,
                                  visit,
                                  Deployment.address(seek.tls(), address),
                                  session.orElseThrow().attempt());
                        }));
  }

  private CompletableFuture<Presence> ask(
      Effect.Seek seek, Gate.Visit visit, String address, int attempt) {
    boolean died = visit.attempt() != null && visit.attempt() < attempt;
    if (!visit.over() && !died) {
      return completedFuture(new Presence.Possible());
    }
    return fleet
        .jobManagers()
        .clusters()
        .state(address, seek.jobId())
        .thenCompose(
            state -> {
              if (state.isPresent()) {
                return !JobReport.isEnd(state.get())
                    ? completedFuture(new Presence.Possible())
                    : recoverable(address, seek.jobId())
                        .thenApply(
                            may ->
                                may
                                    ? new Presence.Possible()
                                    : new Presence.Ended(state.get(), attempt));
              }
              if (visit.passed()) {
                return completedFuture(new Presence.Forgotten());
              }
              if (!died) {
                return completedFuture(new Presence.Unstarted(true));
              }
              // It may have got further before it died than it had when its reports were read.
              return Calls.on(site.storageCalls(), () -> gate.visit(seek.number()))
                  .thenApply(
                      last ->
                          last.passed()
                              ? new Presence.Forgotten()
                              : new Presence.Unstarted(last.over()));
            });
  }

  /**
   * With high availability, Flink deletes a job's jars only after it has stored that the job has
   * ended.
   */
  private CompletableFuture<Boolean> recoverable(String address, String jobId) {
    return fleet
        .jobManagers()
        .clusters()
        .configuration(address)
        .thenCompose(
            options ->
                Calls.on(
                    site.storageCalls(),
                    () -> {
                      String storage =
                          ForeignCluster.highlyAvailable(options)
                              ? gate.sharedFolder(options.get("high-availability.storageDir"))
                              : null;
                      return storage != null
                          && site.storage()
                              .stat(
                                  storage
                                      + "/"
                                      + options.get(OptionNames.CLUSTER_ID)
                                      + "/blob/job_"
                                      + jobId)
                              .isPresent();
                    }));
  }

  private CompletableFuture<Boolean> claimed(Deployment deployment) {
    return Calls.on(site.storageCalls(), () -> gate.visit(deployment.number()).attempt() != null);
  }

  private CompletableFuture<Optional<YarnReport>> application(String id) {
    return Calls.on(site.yarnCalls(), () -> site.yarn().report(id));
  }

  private static CompletableFuture<Verdict<Boolean>> granted(boolean value) {
    return completedFuture(new Verdict.Granted<>(value));
  }
}
