package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.process.Command;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Steps that people take every day, and that must not cost state, a second run or long downtime.
 */
@ExtendWith(SharedSandbox.class)
class OrdinaryStepsIT {
  @Test
  void aRewindToTheRunningJobsOwnCheckpointStartsFromIt(Application app, Sandbox sandbox)
      throws IOException {
    Snapshot first =
        app.applyCounter(
                "{handover: cold, flinkConfiguration: {execution.checkpointing.num-retained: 50}}",
                "v1")
            .awaitReady();
    String checkpoint = first.text("lastCheckpoint/path");

    app.patch("job: {initialSavepointPath: '%s'}".formatted(checkpoint));
    app.await("a warning", now -> now.text("warnings/0").contains("has no effect"));
    app.patch("job: {savepointRedeployNonce: 1}");

    assertThat(Expect.awaitSuccessor(app, first).text("restoredFrom")).isEqualTo(checkpoint);
    assertThat(sandbox.hdfs().exists(checkpoint + "/_metadata")).isTrue();
    Expect.deleteWithoutTrace(app);
  }

  @Test
  void aFinishedBatchJobIsNotRunAgainByASuspendAndAResume(Application app, Sandbox sandbox)
      throws IOException {
    app.applyCounter("flinkConfiguration: {execution.runtime-mode: batch}", "v1", "--records", "80")
        .awaitPhase("Finished");
    ObjectNode file = app.get().json().deepCopy();
    file.remove("status");
    file.putObject("metadata").put("name", app.name());

    sandbox.plugin("suspend", app.name()).run().orThrow();
    Command.Result waited = sandbox.plugin("wait", "-f", "-").input(file.toString()).run();
    sandbox.plugin("resume", app.name()).run().orThrow();

    assertThat(waited.exitCode()).isEqualTo(1);
    assertThat(waited.err()).contains("is suspended, which the file does not ask for");
    assertThat(app.awaitReady().phase()).isEqualTo("Finished");
    assertThat(Expect.launched(app)).hasSize(1);
    assertThat(app.job().output().lines()).hasSize(80);
    Expect.deleteWithoutTrace(app);
  }

  @Test
  void aFixedPortACopyAndAnAbortLeaveTheStreamWhole(Application app, Sandbox sandbox)
      throws IOException {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Snapshot first =
        app.applyCounter("flinkConfiguration: {rest.bind-port: %d}".formatted(port), "v1")
            .awaitReady();

    Application copy = restoreUnderAnotherName(app, first).relabel("copy");
    assertThat(Expect.message(Expect.awaitReason(copy, "CopiedStatus")))
        .contains("default/" + app.name());
    copy.delete().awaitGone();
    assertThat(Expect.live(app)).containsExactly(Expect.id(first));

    Snapshot second = Expect.awaitSuccessor(app.relabel("v2"), first);
    assertThat(app.awaitEvent("ColdHandover").getMessage()).contains("port");

    app.patch("{handover: cold, rollback: {timeout: 30m}}")
        .relabel("v3", "--fail-snapshots", "all");
    app.await(
        "a trial",
        now ->
            Expect.reason(now).equals("Stabilizing") && !Expect.id(now).equals(Expect.id(second)));
    sandbox.plugin("abort", app.name()).run().orThrow();

    assertThat(Expect.message(Expect.awaitReason(app, "RolledBack"))).contains("aborted by hand");
    assertThat(app.job().awaitProgress().verify().jobs()).hasSizeGreaterThan(2);
    Expect.deleteWithoutTrace(app);
  }

  /** As a backup tool does it: the resource first, and its status before the operator acts. */
  private static Application restoreUnderAnotherName(Application app, Snapshot original)
      throws IOException {
    Application copy = new Application(app.sandbox(), app.name().substring(0, 20) + "-copy");
    ObjectNode restored = original.json().deepCopy();
    restored
        .putObject("metadata")
        .put("name", copy.name())
        .putObject("annotations")
        .put("flinkyarn.io/paused", "true");
    copy.kubectl("create", "-f", "-").input(restored.toString()).run().orThrow();
    copy.kubectl(
            "patch",
            "fapp",
            copy.name(),
            "--subresource=status",
            "--type=merge",
            "-p",
            "{\"status\": %s}".formatted(original.status()))
        .run()
        .orThrow();
    copy.kubectl("annotate", "fapp", copy.name(), "flinkyarn.io/paused-").run().orThrow();
    return copy;
  }

  @Test
  void anEditWhoseTasksCannotRestoreIsRolledBackWithoutWaitingForTheTimeOut(Application app)
      throws IOException {
    String sql =
        """
        CREATE TABLE numbers (k INT, n INT, s STRING) WITH ('connector' = 'datagen', 'rows-per-second' = '20', 'fields.k.min' = '1', 'fields.k.max' = '3');
        CREATE TABLE totals (k INT, total STRING) WITH ('connector' = 'blackhole');
        INSERT INTO totals SELECT k, CAST(%s AS STRING) FROM numbers GROUP BY k;
        """;
    String spec =
        """
        flinkConfiguration: {execution.checkpointing.interval: 2s}
        rollback: {stableAfter: 5s, timeout: 30m}
        job: {sql: {script: "%s"}}
        """;
    app.apply(spec.formatted(sql.formatted("SUM(n)").replace('\n', ' '))).awaitReady();

    app.apply(spec.formatted(sql.formatted("MAX(s)").replace('\n', ' ')));
    String refusal = Expect.message(Expect.awaitReason(app, "StateIncompatible"));
    app.patch(
        "job: {acceptedStateChanges: ['%s']}"
            .formatted(
                refusal.replaceFirst("(?s).* add (\\w+) to job.acceptedStateChanges.*", "$1")));

    assertThat(Expect.message(app.awaitPhase("RolledBack")))
        .contains("fail at every start", "StateMigrationException");
    assertThat(app.get().text("exceptions/0/generation")).isEqualTo("3");
    assertThat(Expect.launched(app)).as("the first, and two standbys for each edit").hasSize(5);
    Expect.deleteWithoutTrace(app);
  }
}
