package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.lifecycle.message.KnownCause;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.process.Command;
import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** However an application fails, status names the cause and not an exit code. */
@ExtendWith(SharedSandbox.class)
class RootCausesIT {
  private static final String ONCE = "restart: {policy: Never}";

  @ParameterizedTest
  @Execution(CONCURRENT)
  @ValueSource(strings = {"1.20", "2.3"})
  void mainThrows(String version, Application app) throws IOException {
    app.applyCounter(
        "{flinkVersion: '%s', %s}".formatted(version, ONCE), "v1", "--fail-main", "no such topic");

    assertFailed(app, "no such topic");
  }

  @ParameterizedTest
  @Execution(CONCURRENT)
  @ValueSource(strings = {"1.20", "2.3"})
  void theSavepointIsDamaged(String version, Application app, Sandbox sandbox) throws IOException {
    String path = "/damaged/" + app.name();
    try (var metadata =
        sandbox.hdfs().fileSystem().create(new org.apache.hadoop.fs.Path(path + "/_metadata"))) {
      metadata.writeUTF("this is no savepoint");
    }

    app.applyCounter(
        "{flinkVersion: '%s', %s, job: {initialSavepointPath: %s}}".formatted(version, ONCE, path),
        "v1");

    assertFailed(app, "magic number", KnownCause.DAMAGED_STATE.advice());
  }

  @Test
  @Execution(CONCURRENT)
  void theJobManagerCannotStartAndIsRevivedByAnEdit(Application app) throws IOException {
    app.applyCounter("{restart: {limit: 1}, flinkConfiguration: {blob.server.port: huge}}", "v1");

    assertThat(Expect.message(app.awaitPhase("Failed"))).contains("restart.limit 1", "huge");
    assertThat(Expect.launched(app)).hasSize(2);

    assertThat(app.patch("{flinkConfiguration: {blob.server.port: null}}").awaitReady().phase())
        .isEqualTo("Running");
  }

  @Test
  @Execution(CONCURRENT)
  void yarnKillsAContainerForItsMemory(Application app) throws IOException {
    app.applyCounter(
        "{%s, flinkConfiguration: {%s}}".formatted(ONCE, Expect.NO_RETRIES),
        "v1",
        "--hog-mb",
        "1200");

    assertFailed(app, "beyond the 'PHYSICAL' memory limit", KnownCause.CONTAINER_MEMORY.advice());
  }

  @ParameterizedTest
  @Execution(CONCURRENT)
  @ValueSource(strings = {"1.20", "2.3"})
  void mainExits(String version, Application app, Sandbox sandbox) throws IOException {
    app.applyCounter(once(version), "v1", "--fail-main", "no such topic", "--exit", "3");

    app.awaitPhase("Failed");
    Command.Result waited = sandbox.plugin("wait", app.name()).run();
    assertThat(waited.out() + waited.err()).contains("System.exit(3)", "no such topic");
    assertThat(sandbox.plugin("logs", app.name()).run().orThrow())
        .contains("Starting YarnApplicationClusterEntryPoint", "jobmanager.out", "gives up");
    assertFailed(app, "System.exit(3)", "The counter gives up", "no such topic");
  }

  /** Java 18 and later behave so unless they are told otherwise. */
  @Test
  @Execution(CONCURRENT)
  void mainExitsWhereThatCannotBeCaught(Application app) throws IOException {
    app.applyCounter(
        "{%s, flinkConfiguration: {env.java.opts.jobmanager: -Djava.security.manager=disallow}}"
            .formatted(ONCE),
        "v1",
        "--fail-main",
        "no such topic",
        "--exit",
        "3");

    assertFailed(app, "System.exit(3)", "The counter gives up", "no such topic");
  }

  @ParameterizedTest
  @Execution(CONCURRENT)
  @ValueSource(strings = {"1.20", "2.3"})
  void flinkRecordsOnlyThatTheTaskIsNotRunning(String version, Application app) throws IOException {
    app.applyCounter(once(version), "v1", "--hidden-failure", "no such column");

    app.awaitPhase("Failed");
    assertThat(app.jobManager().log())
        .contains("TaskNotRunningException")
        .doesNotContain("SlowToReport");
    assertFailed(app, "no such column");
  }

  @ParameterizedTest
  @Execution(CONCURRENT)
  @CsvSource({
    "2.3, --fail-main, no such topic, no such topic",
    "1.20, --fail-tasks-after, 0, This task fails on purpose",
    "2.3, --fail-tasks-after, 0, This task fails on purpose"
  })
  void aHugeMessageIsToldOnceAndCutShort(
      String version, String fault, String value, String cause, Application app)
      throws IOException {
    app.applyCounter(
        """
        flinkVersion: "%s"
        %s
        jobManager: {memory: 1200m}
        taskManager: {memory: 1400m}
        flinkConfiguration: {restart-strategy.type: fixed-delay, restart-strategy.fixed-delay.attempts: 1, heartbeat.interval: 2000}
        """
            .formatted(version, ONCE),
        "v1",
        fault,
        value,
        "--message-mb",
        "5");

    assertThat(app.awaitPhase("Failed").status().path("exceptions").findValuesAsText("message"))
        .singleElement(STRING)
        .contains(cause + " payload")
        .hasSizeLessThanOrEqualTo(1_000);
    assertFailed(app, cause);
  }

  @ParameterizedTest
  @Execution(CONCURRENT)
  @ValueSource(strings = {"1.20", "2.3"})
  void inASessionEachJobHasItsOwnCauseAndHarmsNoOther(String version, Application app)
      throws IOException {
    Application session = session(app, version);
    // Under flink run -d, such an exit ends only the client.
    Application healthy =
        app.sessionJob("-healthy")
            .applyCounter(in(session), "v1", "--extra-state", "seen", "--exit", "0");
    String application = Expect.id(healthy.awaitReady());

    healthy.relabel("v2", "--fail-main", "no such topic", "--exit", "3");
    assertThat(Expect.message(Expect.awaitReason(healthy, "StandbyFailed")))
        .contains("System.exit(3)");

    Map<KnownCause, Application> broken = new EnumMap<>(KnownCause.class);
    Map<KnownCause, List<String>> faults =
        Map.of(
            KnownCause.MISSING_CLASS, List.of("--bad-class", "missing"),
            KnownCause.CLASS_VERSION, List.of("--bad-class", "newer"),
            KnownCause.CLASS_CLASH, List.of("--bad-class", "twice"),
            KnownCause.MISSING_FILE_SYSTEM, List.of("--echo", "nowhere://bucket/echo"));
    for (var fault : faults.entrySet()) {
      Application job = app.sessionJob("-" + broken.size());
      job.applyCounter(in(session), "v1", fault.getValue().toArray(String[]::new));
      broken.put(fault.getKey(), job);
    }
    broken.put(
        KnownCause.MISSING_FACTORY,
        app.sessionJob("-sql")
            .apply(
                """
                {session: %s, %s, job: {sql: {script: "CREATE TABLE t (n INT) WITH ('connector' = 'kafka'); INSERT INTO t VALUES (1)"}}}
                """
                    .formatted(session.name(), ONCE)));
    for (var job : broken.entrySet()) {
      assertThat(Expect.message(job.getValue().awaitPhase("Failed")))
          .containsOnlyOnce(job.getKey().advice());
    }
    healthy.job().awaitProgress().verify();

    assertThat(Expect.message(Expect.awaitReason(healthy.relabel("v3"), "StateIncompatible")))
        .contains("\"seen\"", "job.allowNonRestoredState");
    assertThat(Expect.launched(session)).containsExactly(application);
  }

  @Test
  @Execution(CONCURRENT)
  void aSessionsFatalErrorIsToldWithoutItsJobsSecrets(Application app) throws IOException {
    app.kubectl("create", "secret", "generic", app.name(), "--from-literal=login=hunter2")
        .run()
        .orThrow();
    Application session = session(app, "2.3");
    session.awaitReady();
    Application job =
        app.sessionJob("")
            .applyCounter(
                "{session: %s, %s, flinkConfigurationFrom: [{key: orders.login, secretKeyRef: {name: %s, key: login}}]}"
                    .formatted(session.name(), ONCE, app.name()),
                "v1",
                "--fail-with",
                "orders.login",
                "--fatal",
                "yes");

    for (Application each : List.of(session, job)) {
      Snapshot failed = each.await("a failure", now -> !now.text("exceptions/0/message").isEmpty());
      assertThat(failed.text("exceptions/0/message")).contains("Cannot log in with ******");
      assertThat(failed.json() + " " + each.events()).doesNotContain("hunter2");
    }
  }

  private static String once(String version) {
    return "{flinkVersion: '%s', %s, flinkConfiguration: {%s}}"
        .formatted(version, ONCE, Expect.NO_RETRIES);
  }

  private static Application session(Application app, String version) throws IOException {
    return app.session()
        .apply(
            "{flinkVersion: '%s', %s, jobManager: {memory: 1g}, rollback: {stableAfter: 1s}}"
                .formatted(version, ONCE));
  }

  private static String in(Application session) {
    return "{session: %s, %s, rollback: {stableAfter: 1s}}".formatted(session.name(), ONCE);
  }

  private static void assertFailed(Application app, String... cause) throws IOException {
    Snapshot failed = app.awaitPhase("Failed");
    assertThat(failed.is("Stalled")).isTrue();
    assertThat(Expect.message(failed)).contains(cause);
    assertThat(failed.status().path("exceptions").findValuesAsText("message"))
        .anySatisfy(message -> assertThat(message).contains(cause));
    assertThat(app.awaitEvent("JobFailed").getMessage()).contains(cause);
    Expect.deleteWithoutTrace(app);
  }
}
