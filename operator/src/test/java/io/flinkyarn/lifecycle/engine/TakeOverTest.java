package io.flinkyarn.lifecycle.engine;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.Phase;
import io.flinkyarn.api.Stored;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.Observation;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.lifecycle.observation.Answer;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.observation.HealthHistory;
import io.flinkyarn.lifecycle.observation.JobManagerReport;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.observation.KnownSession;
import io.flinkyarn.lifecycle.observation.YarnReport;
import io.flinkyarn.lifecycle.plan.CurrentAction;
import io.flinkyarn.lifecycle.plan.Plan;
import io.flinkyarn.lifecycle.status.Phases;
import io.flinkyarn.lifecycle.status.StatusReport;
import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A new operator finds what an earlier release stored, with its jobs running as they were. */
class TakeOverTest {
  static Stream<String> stored() throws IOException {
    return Stored.lines();
  }

  @Test
  void theFixtureHasAnApplicationInEveryPhase() throws IOException {
    Set<Phase> phases = new HashSet<>();
    for (String json : stored().toList()) {
      if (Stored.parse(json) instanceof FlinkApplication application) {
        phases.add(application.getStatus().phase());
      }
    }

    assertThat(phases).containsExactlyInAnyOrder(Phase.values());
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("stored")
  void nothingIsLostInReadingIt(String json) throws IOException {
    String again = new KubernetesSerialization().asJson(Stored.parse(json));

    assertThat(withLedgerInFields(again)).isEqualTo(withLedgerInFields(json));
    assertThat(Stored.parse(again).getStatus()).isEqualTo(Stored.parse(json).getStatus());
  }

  private static JsonNode withLedgerInFields(String json) throws IOException {
    JsonNode resource = new ObjectMapper().readTree(json);
    JsonNode text = resource.at("/status/ledger/json");
    if (text.isTextual()) {
      resource.withObject("/status").set("ledger", new ObjectMapper().readTree(text.asText()));
    }
    return resource;
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{", "[]", "null", "not JSON", "{'serial': 'x'}"})
  void aDamagedLedgerReadsAsALostOne(String text) throws IOException {
    JsonNode resource = new ObjectMapper().readTree(stored().findFirst().orElseThrow());
    resource.withObject("/status").putObject("ledger").put("json", text.replace('\'', '"'));

    assertThat(Stored.parse(resource.toString()).ledger()).isEmpty();
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("stored")
  void whatWasAtRestStaysSoAndWhatWasUnderWayKeepsItsDeployments(String json) throws IOException {
    Workload resource = Stored.parse(json);
    FlinkApplicationStatus status = resource.getStatus();
    ReconcileContext found = found(resource);

    Decision step = Lifecycle.decide(found).decision();

    assertThat(Phases.of(found)).isEqualTo(status.phase());
    if (status.holds("Reconciling")) {
      Manifest manifest = found.manifest();
      String attempt = manifest.drain() == null ? manifest.attempt() : manifest.drain().attempt();
      assertThat(CurrentAction.inProgress(found.ledger()) ? attempt : null)
          .isEqualTo(
              CurrentAction.inProgress(found.ledger()) ? found.ledger().actionAttempt() : null);
      assertCarriesOn(found);
    } else {
      assertThat(step).matches(TakeOverTest::touchesNoJob);
      assertThat(Plan.of(found)).isNotInstanceOf(Plan.Run.class);
      assertThat(StatusReport.of(found, status, List.of()).status().conditions().get(0).reason())
          .isEqualTo(status.conditions().get(0).reason());
    }
  }

  /** Follows the commits, since what they lead to is part of the takeover. */
  private static void assertCarriesOn(ReconcileContext found) {
    Ledger stored = found.ledger();
    ReconcileContext s = found;
    Decision step = Lifecycle.decide(s).decision();
    while (step instanceof Decision.Commit commit) {
      s =
          new ReconcileContext(
              s.manifest(), commit.ledger(), s.seen().withRecorded(commit.ledger()));
      step = Lifecycle.decide(s).decision();
    }

    assertThat(identities(s.ledger())).as("its deployments").isEqualTo(identities(stored));
    Deployment current = stored.current();
    Ledger reached = s.ledger();
    boolean wasToEnd = current == null || current.end() != null || stored.next() != null;
    assertThat(s.ledger().current() != null && s.ledger().current().end() != null && !wasToEnd)
        .as("a job is ended that was to run on")
        .isFalse();
    if (current != null && current.stop() != null && current.end() == null) {
      assertThat(((Decision.Perform) step).effect())
          .as("the stop that was under way")
          .isEqualTo(new Effect.StopJob(current.address(), current.jobId(), current.stop()));
    } else if (step instanceof Decision.Perform perform && !touchesNoJob(step)) {
      assertThat(perform.effect())
          .as("the work that was under way")
          .matches(effect -> isCalledFor(effect, reached));
    }
  }

  private static List<String> identities(Ledger ledger) {
    return Stream.of(ledger.current(), ledger.next())
        .filter(Objects::nonNull)
        .map(
            each ->
                "%d of revision %s: %s %s"
                    .formatted(
                        each.number(), each.revision().id(), each.applicationId(), each.jobId()))
        .toList();
  }

  /** Nothing is made, launched or ended but what the earlier release had set out to. */
  private static boolean isCalledFor(Effect<?> effect, Ledger stored) {
    Deployment current = stored.current();
    boolean ending = current != null && current.end() != null;
    if (effect instanceof Effect.Prepare) {
      return stored.candidate() == null && (current == null || ending);
    }
    if (effect instanceof Effect.Launch launch) {
      return Stream.of(current, stored.next())
          .anyMatch(
              each ->
                  launch.deployment().equals(each) && each.stage() == Deployment.Stage.RESERVED);
    }
    return effect instanceof Effect.ReadReports || ending;
  }

  private static boolean touchesNoJob(Decision step) {
    return step.isIdle()
        || (step instanceof Decision.Perform perform
            && Stream.of(
                    Effect.ReadReports.class,
                    Effect.Sweep.class,
                    Effect.Publish.class,
                    Effect.RemoveCheckpoints.class,
                    Effect.LocateLogs.class)
                .anyMatch(tidying -> tidying.isInstance(perform.effect())));
  }

  private static ReconcileContext found(Workload resource) {
    Ledger ledger = resource.getStatus().ledger();
    Instant now = resource.getStatus().lastAction().startTime();
    Map<Integer, DeploymentObservation> deploymentsObserved =
        Stream.of(ledger.current(), ledger.next())
            .filter(each -> each != null && each.end() == null && each.address() != null)
            .collect(toMap(Deployment::number, each -> healthy(each, now)));
    return new ReconcileContext(
        Manifest.of(resource),
        ledger,
        new Observation(
            resource.key(),
            now,
            ledger,
            deploymentsObserved,
            Map.of(),
            List.of(),
            null,
            List.of(),
            sessionOfItsSuccessor(ledger),
            List.of()));
  }

  /** A job that waits in a session has that session, open as it was. */
  private static Map<String, KnownSession> sessionOfItsSuccessor(Ledger ledger) {
    Deployment next = ledger.next();
    if (next == null || next.host() == null || next.address() == null) {
      return Map.of();
    }
    String name = next.host().name();
    Deployment session =
        next.withHost(null).withRevision(next.host().revision()).withStage(Deployment.Stage.STABLE);
    return Map.of(name, new KnownSession(name, ledger.cluster(), session, Phase.RUNNING));
  }

  private static DeploymentObservation healthy(Deployment deployment, Instant now) {
    var application =
        new YarnReport(
            deployment.applicationId(),
            YarnReport.State.RUNNING,
            YarnReport.FinalStatus.UNDEFINED,
            "default",
            "flink",
            Set.of(),
            null,
            deployment.address(),
            "");
    var job =
        new JobReport(
            deployment.jobId(), "", JobReport.RUNNING, 0, 1, 1, 0, null, 0, null, null, List.of());
    return new DeploymentObservation(
        Answer.of(Optional.of(application), now),
        Answer.of(new JobManagerReport(1, deployment.start() == null ? null : job), now),
        HealthHistory.NONE);
  }
}
