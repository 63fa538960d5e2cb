package io.flinkyarn.sandbox.story;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Operator;
import io.flinkyarn.sandbox.process.Command;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;

/** What the stories keep asking of an application. */
final class Expect {
  /**
   * Cold starts cost the sandbox least, so a story that is not about the handover asks for them.
   */
  static final String COLD = "{handover: cold}";

  /** Fails the whole job at its first exception. */
  static final String NO_RETRIES = "restart-strategy.type: none";

  private Expect() {}

  static String id(Snapshot resource) {
    return resource.text("yarn/applicationId");
  }

  static String reason(Snapshot resource) {
    return resource.condition("Ready").path("reason").asText();
  }

  static String message(Snapshot resource) {
    return resource.condition("Ready").path("message").asText();
  }

  static Snapshot awaitReason(Application app, String reason) throws IOException {
    return app.await("reason " + reason, now -> now.isCurrent() && reason(now).equals(reason));
  }

  /** Ready, in another YARN application than before. */
  static Snapshot awaitSuccessor(Application app, Snapshot before) throws IOException {
    return app.await(
        "a stable successor",
        now -> now.isCurrent() && now.is("Ready") && !id(now).equals(id(before)));
  }

  static String home(Application app) {
    return Operator.STATE_DIR + "/applications/default/" + app.name();
  }

  static List<String> children(Application app, String folder) throws IOException {
    if (!app.sandbox().hdfs().exists(folder)) {
      return List.of();
    }
    FileStatus[] children =
        app.sandbox().hdfs().fileSystem().listStatus(new org.apache.hadoop.fs.Path(folder));
    return Arrays.stream(children).map(child -> child.getPath().getName()).toList();
  }

  /** The ids of all applications that YARN has had for it. */
  static List<String> launched(Application app) throws IOException {
    return app.sandbox().yarn().applications().stream()
        .filter(report -> report.getName().equals(app.name()))
        .map(report -> report.getApplicationId().toString())
        .toList();
  }

  static List<String> live(Application app) throws IOException {
    return launched(app).stream().filter(app.sandbox().yarn().live()::contains).toList();
  }

  /** Deletes it, and finds nothing left on YARN or in staging. */
  static void deleteWithoutTrace(Application app) throws IOException {
    app.delete().awaitGone();
    assertThat(live(app)).isEmpty();
    for (String folder : List.of("staging", "reports", "revisions")) {
      assertThat(children(app, home(app) + "/" + folder)).as(folder).isEmpty();
    }
  }

  static Command kubectl(Application app, String... args) {
    return app.sandbox().kubernetes().kubectl(args);
  }

  /** Applies a FlinkSavepoint and waits for its outcome. */
  static JsonNode savepoint(Application app, String name) throws IOException {
    kubectl(app, "apply", "-f", "-")
        .input(
            "{apiVersion: flinkyarn.io/v1beta1, kind: FlinkSavepoint, metadata: {name: %s}, spec: {application: %s}}"
                .formatted(name, app.name())
                .replaceFirst("^", "---\n"))
        .run()
        .orThrow();
    return app.eventually(
        "savepoint " + name,
        () ->
            savepoints(app).stream()
                .filter(each -> each.at("/metadata/name").asText().equals(name))
                .findFirst()
                .orElseThrow()
                .path("status"),
        status -> status.path("phase").asText().matches("Completed|Failed"));
  }

  static List<JsonNode> savepoints(Application app) throws IOException {
    JsonNode list =
        new ObjectMapper()
            .readTree(
                app.sandbox()
                    .client()
                    .raw("/apis/flinkyarn.io/v1beta1/namespaces/default/flinksavepoints"));
    return list.path("items")
        .valueStream()
        .filter(each -> each.at("/spec/application").asText().equals(app.name()))
        .toList();
  }
}
