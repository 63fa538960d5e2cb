package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.CounterJob;
import io.flinkyarn.sandbox.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** An edit that cannot work is explained, and the job that runs never notices. */
@ExtendWith(SharedSandbox.class)
class BadEditsIT {
  private record BadEdit(String patch, String undo, List<String> words) {
    BadEdit(String patch, String undo, String... words) {
      this(patch, undo, List.of(words));
    }
  }

  @Test
  void leaveTheRunningJobAlone(Application app, Sandbox sandbox) throws IOException {
    Snapshot running = app.applyCounter("{taskManager: {cpu: 12}}", "v1").awaitReady();
    Path text = Files.writeString(sandbox.artifacts().resolve(app.name() + ".jar"), "not a jar");
    String goodJar = "{job: {jarURI: '%s'}}".formatted(Sandbox.COUNTER_JAR);
    List<BadEdit> edits =
        List.of(
            new BadEdit(
                "{job: {jarURI: 'hdfs:///missing.jar'}}", goodJar, "job.jarURI", "missing.jar"),
            new BadEdit(
                "{job: {jarURI: '%s'}}".formatted(text.toUri()), goodJar, "job.jarURI", "jar"),
            new BadEdit(
                "{job: {jarURI: 'file://%s'}}".formatted(sandbox.operator().config()),
                goodJar,
                "job.jarURI",
                "localPaths"),
            new BadEdit("{flinkVersion: '9.9'}", "{flinkVersion: null}", "flinkVersion", "2.3"),
            new BadEdit("{cluster: elsewhere}", "{cluster: null}", "cluster", "elsewhere"),
            new BadEdit("{yarn: {queue: nowhere}}", "{yarn: null}", "yarn.queue", "nowhere"),
            new BadEdit(
                "{yarn: {queue: small}, flinkConfiguration: {yarn.application.queue: default}}",
                "{yarn: null, flinkConfiguration: {yarn.application.queue: null}}",
                "yarn.queue",
                "yarn.application.queue"),
            new BadEdit(
                "{flinkConfiguration: {yarn.application.id: mine}}",
                "{flinkConfiguration: {yarn.application.id: null}}",
                "yarn.application.id"),
            new BadEdit("{jobManager: {memory: 100m}}", "{jobManager: null}", "jobManager.memory"),
            new BadEdit(
                "{taskManager: {memory: 64Gi}}",
                "{taskManager: {memory: null}}",
                "taskManager.memory",
                "65536m",
                "8192m"),
            new BadEdit(
                "{taskManager: {cpu: 32}}",
                "{taskManager: {cpu: 12}}",
                "taskManager.cpu",
                "32",
                "16"),
            new BadEdit(
                "{job: {entryClass: com.example.Missing}}",
                "{job: {entryClass: %s}}".formatted(CounterJob.ENTRY_CLASS),
                "job.entryClass",
                "com.example.Missing"),
            new BadEdit(
                "{savepoints: {schedule: hourly}}", "{savepoints: null}", "savepoints.schedule"),
            new BadEdit(
                "{job: {savepointRedeployNonce: 1, initialSavepointPath: /none}}",
                "{job: {savepointRedeployNonce: null, initialSavepointPath: null}}",
                "job.initialSavepointPath",
                "/none"));

    for (BadEdit edit : edits) {
      Snapshot stalled = Expect.awaitReason(app.patch(edit.patch()), "InvalidSpec");
      assertThat(Expect.message(stalled)).contains(edit.words());
      assertThat(stalled.is("Stalled")).isTrue();
      assertThat(stalled.phase()).isEqualTo("Running");
      app.patch(edit.undo()).awaitReady();
    }
    assertThat(Expect.launched(app)).containsExactly(Expect.id(running));
    assertThat(app.events())
        .anyMatch(
            event ->
                event.getReason().equals("Refused")
                    && event.getMessage().contains("com.example.Missing"));
    assertThat(app.get().status().path("exceptions").findValuesAsText("message"))
        .anyMatch(message -> message.contains("com.example.Missing"));

    Snapshot failed =
        Expect.awaitReason(app.relabel("v2", "--fail-main", "no such topic"), "StandbyFailed");
    assertThat(failed.text("exceptions/0/message")).contains("no such topic");
    assertThat(failed.text("lastAction/result")).isEqualTo("Failed");
    app.eventually(
        "the standby to go", () -> Expect.live(app), List.of(Expect.id(running))::equals);
    assertThat(app.job().awaitProgress().verify().jobs()).hasSize(1);
    assertThat(app.get().text("jobs/0/restarts")).isEqualTo("0");
  }
}
