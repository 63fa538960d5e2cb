package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(SharedSandbox.class)
class HealthIT {
  @Test
  void aJobThatKeepsFailingSaysSoAndIsRestartedOnlyOnRequest(Application app) throws IOException {
    Snapshot ready =
        app.applyCounter(
                """
                rollback: {stableAfter: 1s}
                flinkConfiguration:
                  execution.checkpointing.interval: 1s
                  restart-strategy: {type: fixed-delay, fixed-delay: {attempts: 1000, delay: 100ms}}
                """,
                "v1",
                "--fail-tasks-after",
                "5")
            .awaitReady();
    String first = ready.text("yarn/applicationId");
    assertThat(ready.is("Healthy")).isTrue();
    assertThat(ready.text("checkpoints/duration")).matches("[0-9.]+s");
    assertThat(ready.status().at("/checkpoints/size").asLong()).isPositive();

    Snapshot ill =
        app.await(
            "bad health", now -> now.condition("Healthy").path("status").asText().equals("False"));
    assertThat(ill.condition("Healthy").path("message").asText()).contains("its last failure");
    assertThat(ill.text("yarn/applicationId")).isEqualTo(first);

    Snapshot restarted =
        app.patch("restart: {unhealthyAfter: 2s}")
            .await(
                "a restart",
                now -> now.is("Healthy") && !now.text("yarn/applicationId").equals(first));

    assertThat(restarted.text("restoredFrom")).contains(ready.text("jobs/0/id") + "/chk-");
    assertThat(app.awaitEvent("Restarting").getMessage()).contains("restart.unhealthyAfter 2s");
    assertThat(app.job().awaitProgress().verify().jobs()).hasSize(2);
  }

  @Test
  void statusShowsTheLoadAndDescribeStaysShort(Application app) throws IOException {
    Snapshot measured =
        app.applyCounter(Expect.QUICK, "v1")
            .await("its load", now -> !now.text("load/time").isEmpty());

    assertThat(measured.text("load/busiestVertex")).isNotEmpty();
    assertThat(measured.status().at("/load/backpressure").asInt(-1)).isBetween(0, 50);
    assertThat(app.sandbox().plugin("status", app.name()).run().orThrow())
        .containsPattern("Load +.* is busiest, at \\d+%; backpressure \\d+%");
    String described = app.kubectl("describe", "fapp", app.name()).run().orThrow();
    System.out.println(described);
    assertThat(described).containsPattern("\\n  Ledger:\\n(    .*\\n){2}  \\S");
    Expect.deleteWithoutTrace(app);
  }
}
