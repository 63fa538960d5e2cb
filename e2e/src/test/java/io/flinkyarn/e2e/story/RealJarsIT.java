package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Event;
import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Checkout;
import io.flinkyarn.sandbox.Sandbox;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Jars as teams really build them, with no class path option set. */
@ExtendWith(SharedSandbox.class)
class RealJarsIT {
  private static final String QUICK =
      "rollback: {stableAfter: 1s}, flinkConfiguration: {execution.checkpointing.interval: 2s}";
  private static final String EXAMPLES = "org.apache.flink.streaming.examples.";

  /** The broken revision is another example, which has no operator for this one's state. */
  @ParameterizedTest
  @CsvSource({
    "statemachine.StateMachineExample, windowing.TopSpeedWindowing",
    "windowing.TopSpeedWindowing, join.WindowJoin"
  })
  void anExampleOfFlinksIsUpgradedWarmAndRolledBack(String example, String other, Application app)
      throws IOException {
    String jar = upload(app, "examples/target/examples-all.jar");
    Snapshot first =
        app.apply(
                "{%s, job: {jarURI: '%s', entryClass: %s}}"
                    .formatted(QUICK, jar, EXAMPLES + example))
            .awaitReady();

    Snapshot second = Expect.awaitSuccessor(app.patch("restartNonce: 1"), first);
    assertThat(second.text("restoredFrom")).contains("/savepoint-");
    assertThat(app.events())
        .extracting(Event::getReason)
        .doesNotContain("SavepointFailed", "ColdHandover");

    app.patch("job: {entryClass: %s}".formatted(EXAMPLES + other));
    Snapshot refused = Expect.awaitReason(app, "StateIncompatible");
    assertThat(Expect.id(refused)).isEqualTo(Expect.id(second));
    assertThat(Expect.message(refused)).contains("allowNonRestoredState");

    Snapshot back = app.patch("handover: cold").awaitPhase("RolledBack");
    assertThat(back.text("restoredFrom")).contains("/stop-" + second.text("jobs/0/id"));
    assertThat(Expect.message(back)).contains("allowNonRestoredState");
    Expect.deleteWithoutTrace(app);
  }

  @Test
  void aJobOnForStIsUpgradedWithDefaultSettings(Application app) throws IOException {
    app.applyCounter(
            "{rollback: {stableAfter: 1s}, taskManager: {memory: 1728m}, flinkConfiguration:"
                + " {state.backend.type: forst}}",
            "v1")
        .awaitReady();

    app.relabel("v2").awaitReady();

    app.job().awaitLabel("v2").verify();
    assertThat(app.events()).extracting(Event::getReason).doesNotContain("SavepointFailed");
    Expect.deleteWithoutTrace(app);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aJarKeepsItsOwnLibraries(boolean inSession, Application app, Sandbox sandbox)
      throws IOException {
    String jar = upload(app, "libraries/target/libraries-all.jar");
    String folder = "/output/" + app.name();
    if (inSession) {
      app.session().apply("{jobManager: {memory: 1g}, rollback: {stableAfter: 1s}}");
    }
    Application job = inSession ? app.sessionJob("") : app;

    job.apply(
            "{%s%s, job: {jarURI: '%s', entryClass: io.flinkyarn.samples.libraries.BundledLibraries, args: ['hdfs://%s']}}"
                .formatted(inSession ? "session: " + app.name() + ", " : "", QUICK, jar, folder))
        .awaitReady();

    for (String place : List.of("/main", "/task-0")) {
      assertThat(sandbox.hdfs().read(folder + place)).contains("H2", "2.21.4");
    }
    if (!inSession) {
      assertThat(app.jobManager().log()).contains("Reported to");
    }
    Expect.deleteWithoutTrace(job);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.20", "2.3"})
  void aFunctionFromUsingJarPassesTheGateColdAndWarm(
      String version, Application app, Sandbox sandbox) throws IOException {
    String script =
        """
        CREATE TEMPORARY FUNCTION twice AS 'io.flinkyarn.samples.libraries.Twice' USING JAR '%s';
        CREATE TABLE ones (n INT) WITH ('connector' = 'datagen', 'rows-per-second' = '5', 'fields.n.min' = '21', 'fields.n.max' = '21');
        CREATE TABLE twos (n INT) WITH ('connector' = 'print');
        INSERT INTO twos SELECT twice(n) FROM ones;
        """
            .formatted(upload(app, "libraries/target/libraries.jar"))
            .replace('\n', ' ');
    Snapshot first =
        app.apply(
                "{flinkVersion: '%s', %s, job: {sql: {script: \"%s\"}}}"
                    .formatted(version, QUICK, script))
            .awaitReady();

    Expect.awaitSuccessor(app.patch("{restartNonce: 1, handover: warm}"), first);

    assertThat(sandbox.plugin("logs", app.name(), "-t", "1").run().orThrow())
        .contains("==> taskmanager.out <==", "+I[42]");
    Expect.deleteWithoutTrace(app);
  }

  private static String upload(Application app, String built) throws IOException {
    String uri = "hdfs:///samples/" + app.name() + ".jar";
    app.sandbox().hdfs().upload(Checkout.built("samples/" + built), uri);
    return uri;
  }
}
