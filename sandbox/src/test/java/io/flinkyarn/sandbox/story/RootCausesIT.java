package io.flinkyarn.sandbox.story;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.SharedSandbox;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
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

    assertFailed(app, "magic number");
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

    assertFailed(app, "memory limit");
  }

  private static void assertFailed(Application app, String cause) throws IOException {
    Snapshot failed = app.awaitPhase("Failed");
    assertThat(failed.is("Stalled")).isTrue();
    assertThat(Expect.message(failed)).contains(cause);
    assertThat(failed.status().path("exceptions").findValuesAsText("message"))
        .anyMatch(message -> message.contains(cause));
    assertThat(app.awaitEvent("JobFailed").getMessage()).contains(cause);
    Expect.deleteWithoutTrace(app);
  }
}
