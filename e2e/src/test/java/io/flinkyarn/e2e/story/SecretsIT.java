package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Container;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.process.Folders;
import io.flinkyarn.sandbox.process.Logs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Secret values reach the job, and nothing else. */
@ExtendWith(SharedSandbox.class)
class SecretsIT {

  private static final String OPTION = "hunter#2 'opt' $(id)";
  private static final String VARIABLE = "swordfish \"var\" it's `id`\nsecond-line-0451";

  private static final String SPEC =
      """
      rollback: {stableAfter: 1s}
      env: [{name: TZ, value: Asia/Tokyo}, {name: LOGIN, valueFrom: {secretKeyRef: {name: %1$s, key: variable}}}]
      flinkConfigurationFrom: [{key: orders.login, secretKeyRef: {name: %1$s, key: option}}]
      """;

  @Test
  void secretsReachTheJobAndNothingElse(Application app, Sandbox sandbox) throws IOException {
    String spec = SPEC.formatted(app.name());
    Expect.namespaces(sandbox, "elsewhere");
    createSecret(new Application(sandbox, "elsewhere", app.name()));
    Expect.refused(app, spec, "which this namespace does not have");

    createSecret(app);
    Snapshot running =
        app.applyCounter(
                spec,
                "v1",
                "--echo",
                Expect.echo(app),
                "--echo-config",
                "orders.login",
                "--echo-env",
                "TZ,LOGIN")
            .awaitReady();

    assertThat(Expect.echoed(app))
        .containsEntry("config.orders.login", OPTION)
        .containsEntry("env.LOGIN", VARIABLE)
        .containsEntry("env.TZ", "Asia/Tokyo");
    long taskManager = app.taskManagers().get(0).process().orElseThrow().pid();
    assertThat(Files.readString(Path.of("/proc/" + taskManager + "/environ")).split("\0", -1))
        .contains("LOGIN=" + VARIABLE, "TZ=Asia/Tokyo");
    assertThat(
            sandbox.hdfs().files(Expect.home(app)).stream()
                .filter(file -> file.matches(".*/(revisions/.*|config.yaml)")))
        .hasSize(6)
        .allSatisfy(
            file ->
                assertThat(sandbox.hdfs().status(file).getPermission()).hasToString("rw-------"));
    for (Container container : app.containers()) {
      for (Path log : Folders.list(container.logs())) {
        assertNoSecretIn(Logs.read(log));
      }
    }

    // A new operator must know what to hide without the Secret's help.
    app.relabel("v2", "--fail-with", "orders.login")
        .await("the standby", now -> Expect.reason(now).equals("StartingStandby"));
    app.kubectl("delete", "secret", app.name()).run().orThrow();
    sandbox.operator().restart();
    assertThat(Expect.message(Expect.awaitReason(app, "StandbyFailed")))
        .contains("Cannot log in with ******");
    createSecret(app);
    assertThat(
            Expect.message(
                Expect.awaitReason(app.relabel("v3", "--fail-with", "LOGIN"), "StandbyFailed")))
        .contains("Cannot log in with ******");

    assertThat(Expect.id(app.get())).isEqualTo(Expect.id(running));
    assertNoSecretIn(
        app.get().json() + " " + app.events() + Logs.read(sandbox.operator().daemon().log()));
    Expect.deleteWithoutTrace(app);
  }

  /** As {@code echo} would leave it, the option has a line break at its end. */
  private static void createSecret(Application app) throws IOException {
    app.kubectl(
            "create",
            "secret",
            "generic",
            app.name(),
            "--from-literal=option=" + OPTION + "\n",
            "--from-literal=variable=" + VARIABLE)
        .run()
        .orThrow();
  }

  private static void assertNoSecretIn(String text) {
    assertThat(text).doesNotContain("hunter", "swordfish", "second-line-0451");
  }
}
