package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flinkyarn.e2e.Crashes;
import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Sandbox;
import java.io.IOException;
import java.io.StringReader;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(SharedSandbox.class)
class ScheduleIT {
  @Test
  void eachTimeRunsOnceHoweverOftenTheOperatorIsKilled(Application app, Sandbox sandbox)
      throws Exception {
    String echo = "/output/" + app.name() + ".properties";
    Snapshot waiting =
        app.applyCounter(
                """
                schedule: {cron: '* * * * *', catchUp: all}
                flinkConfiguration: {execution.runtime-mode: batch}
                """,
                "v1",
                "--records",
                "80",
                "--echo",
                "hdfs://" + echo,
                "--echo-env",
                "FLINKYARN_SCHEDULED_TIME")
            .await("its schedule", now -> !now.text("schedule/next").isEmpty());
    Instant first = Instant.parse(waiting.text("schedule/next"));

    var crashes = new Crashes();
    crashes.crashUntil(app, now -> runs(now).size() == 2);
    app.patch("schedule: {cron: '0 0 29 2 *'}");
    List<JsonNode> runs =
        runs(
            app.await(
                "two finished runs",
                now ->
                    now.isCurrent()
                        && runs(now).stream()
                            .allMatch(run -> run.path("result").asText().equals("Finished"))));

    System.out.println(crashes);
    assertThat(runs)
        .map(run -> Instant.parse(run.path("time").asText()))
        .containsExactly(first.plusSeconds(60), first);
    assertThat(Expect.launched(app))
        .containsExactlyInAnyOrderElementsOf(
            runs.stream().map(run -> run.path("applicationId").asText()).toList());
    assertThat(app.job().output().lines()).hasSize(160);
    var seen = new Properties();
    seen.load(new StringReader(sandbox.hdfs().read(echo)));
    assertThat(seen)
        .containsEntry("env.FLINKYARN_SCHEDULED_TIME", first.plusSeconds(60).toString());
    Expect.deleteWithoutTrace(app);
  }

  @Test
  void theSampleWaitsForTheNightOrForAPerson(Application named, Sandbox sandbox)
      throws IOException {
    var app = new Application(sandbox, "counter-scheduled");
    app.kubectl("apply", "-f", "samples/counter-scheduled.yaml").run().orThrow();

    Snapshot waiting = app.awaitReady();
    assertThat(Expect.reason(waiting)).isEqualTo("Scheduled");
    assertThat(
            LocalTime.ofInstant(
                Instant.parse(waiting.text("schedule/next")), ZoneId.of("Europe/Berlin")))
        .isIn(LocalTime.of(2, 30), LocalTime.of(3, 0));
    assertThat(
            app.kubectl(
                    "patch",
                    "fapp",
                    app.name(),
                    "--type=merge",
                    "-p",
                    "{\"spec\": {\"autoscaler\": {}}}")
                .run()
                .err())
        .contains("schedule is for a batch job");

    sandbox.plugin("restart", app.name()).run().orThrow();
    app.awaitPhase("Finished");

    assertThat(sandbox.plugin("status", app.name()).run().orThrow())
        .containsPattern("Next run +20")
        .containsPattern("Runs\\n.*\\n.*Z +Finished");
    assertThat(Expect.launched(app)).hasSize(1);
    Expect.deleteWithoutTrace(app);
  }

  private static List<JsonNode> runs(Snapshot resource) {
    return resource.status().at("/schedule/runs").valueStream().toList();
  }
}
