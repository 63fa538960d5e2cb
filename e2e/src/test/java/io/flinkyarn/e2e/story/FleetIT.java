package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.process.Command;
import io.flinkyarn.sandbox.process.Logs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** The plugin's commands for many jobs at once. */
@ExtendWith(SharedSandbox.class)
class FleetIT {

  @TempDir Path temp;

  @Test
  void jobsAreSelectedByLabelAcrossNamespaces(Application app, Sandbox sandbox) throws IOException {
    Expect.namespaces(sandbox, "fleet");
    Application other = new Application(sandbox, "fleet", app.name() + "-other");
    Application broken = new Application(sandbox, app.name() + "-broken");
    String label = "team=" + app.name();
    broken.applyCounter("job: {jarURI: 'hdfs:///missing.jar'}", "v1");
    for (Application each : List.of(app, other)) {
      each.applyCounter(Expect.QUICK, "v1")
          .kubectl("label", "fapp", each.name(), label)
          .run()
          .orThrow();
    }

    Command.Result waited = sandbox.plugin("wait", app.name(), broken.name()).run();
    assertThat(waited.exitCode()).isEqualTo(1);
    assertThat(waited.out())
        .containsPattern(app.name() + " +Done +Stable")
        .containsPattern("broken +Failed +InvalidSpec.*missing.jar");
    sandbox.plugin("wait", "-A", "-l", "team in (%s)".formatted(app.name())).run().orThrow();
    assertThat(sandbox.plugin("status", "-l", "team in").run().exitCode()).isEqualTo(2);
    assertThat(sandbox.plugin("status", "-A").run().orThrow())
        .containsPattern("fleet +fapp/" + other.name() + " +Running +True +Stable");
    assertThat(sandbox.plugin("logs", "-A", "-l", label, "--bytes", "2000").run().orThrow())
        .contains("==> FlinkApplication default/", "==> FlinkApplication fleet/", " INFO ");
    theUiOpensInTheBrowser(app);

    assertThat(sandbox.plugin("savepoint", "-A", "-l", label).run().orThrow().lines().skip(1))
        .hasSize(2)
        .allMatch(row -> row.matches(".* Done +hdfs://.*/savepoint-.*"));
    assertThat(sandbox.plugin("suspend", "-A", "-l", label, "--parallel", "1").run().orThrow())
        .containsPattern("(?s)Done +Suspended.*Done +Suspended");
    assertThat(sandbox.plugin("resume", "-A", "--all").run().orThrow())
        .containsPattern("broken +Skipped");

    for (Application each : List.of(app, other)) {
      assertThat(each.job().awaitProgress().verify().jobs()).hasSize(2);
    }
    other.delete().awaitGone();
  }

  @Test
  void aDrainEndsAndBringsBackExactlyWhatRan(Application app, Sandbox sandbox) throws IOException {
    Application session = app.session().apply("rollback: {stableAfter: 1s}");
    Application slow = app.sessionJob("-slow");
    Application parked = new Application(sandbox, app.name() + "-parked");
    slow.applyCounter(
        "{session: %s, rollback: {stableAfter: 1s}}".formatted(session.name()),
        "v1",
        "--delay-savepoints",
        "600");
    app.applyCounter(
        "{yarn: {queue: small}, job: {upgradeMode: stateless}, rollback: {stableAfter: 1s}}", "v1");
    parked.applyCounter("job: {state: suspended}", "v1");
    for (Application each : List.of(app, slow, parked)) {
      each.awaitReady();
    }
    String cluster = "--cluster=" + app.get().text("ledger/cluster");
    app.patch("job: {jarURI: 'hdfs:///missing.jar'}");
    Expect.awaitReason(app, "InvalidSpec");
    JsonNode spec = app.get().json().path("spec");

    assertThat(
            sandbox.plugin("drain", cluster, "--queue=root.small").run().orThrow().lines().skip(1))
        .singleElement()
        .asString()
        .containsPattern(app.name() + " +Done +.*savepoint hdfs:");
    sandbox.plugin("drain", cluster, "--fallback-after=5s", "--timeout=1s").run();
    slow.awaitPhase("Savepointing");
    sandbox.operator().restart();
    assertThat(sandbox.plugin("drain", cluster, "--fallback-after=5s").run().orThrow())
        .containsPattern("slow +Done +.*/chk-")
        .containsPattern("fsession/\\S+ +Done +The session has ended");
    assertThat(Expect.live(app)).isEmpty();
    assertThat(Expect.reason(slow.get())).isEqualTo("Drained");

    assertThat(sandbox.plugin("undrain", cluster).run().orThrow())
        .containsPattern("slow +Done +Stable")
        .containsPattern("parked +Done +stays down")
        .contains("stays drained by drain.flinkyarn.io/queue.small");
    sandbox.plugin("undrain", cluster, "--queue=small").run().orThrow();

    for (Application each : List.of(app, slow)) {
      assertThat(each.job().awaitProgress().verify().jobs()).hasSize(2);
      assertThat(each.get().json().at("/metadata/annotations").toString())
          .doesNotContain("drain.flinkyarn.io", "drain-fallback");
    }
    assertThat(app.get().json().path("spec")).isEqualTo(spec);
    assertThat(Expect.launched(parked)).isEmpty();
  }

  private void theUiOpensInTheBrowser(Application app) throws IOException {
    Path opened = temp.resolve("opened");
    Path browser =
        Files.writeString(
            temp.resolve("browser"), "#!/bin/sh\necho \"$1\" >\"$(dirname \"$0\")/opened\"\n");
    assertThat(browser.toFile().setExecutable(true)).isTrue();

    String url =
        app.sandbox().plugin("ui", app.name(), "--direct").env("BROWSER", browser).run().orThrow();

    app.eventually("the browser", () -> Logs.read(opened), url::equals);
    assertThat(url).contains("#/job/running/" + app.get().text("jobs/0/id"));
    assertThat(Expect.page(url.strip())).contains("Apache Flink");
  }
}
