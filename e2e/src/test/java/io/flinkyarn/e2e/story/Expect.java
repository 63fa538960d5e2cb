package io.flinkyarn.e2e.story;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Operator;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.process.Command;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;

/** What the stories keep asking of an application. */
final class Expect {
  /**
   * Cold starts cost the sandbox least, so a story that is not about the handover asks for them.
   */
  static final String COLD = "{handover: cold}";

  /** The same, with the shortest trial. More fields may follow it. */
  static final String QUICK = "handover: cold\nrollback: {stableAfter: 1s}\n";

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
    String folder =
        switch (app.kind()) {
          case "FlinkSessionCluster" -> "sessions";
          case "FlinkSessionJob" -> "jobs";
          default -> "applications";
        };
    return Operator.STATE_DIR + "/" + folder + "/default/" + app.name();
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
    assertThat(app.kind().equals("FlinkSessionJob") ? List.of() : live(app)).isEmpty();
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
            "{apiVersion: flinkyarn.io/v1beta1, kind: FlinkSavepoint, metadata: {name: %s}, spec: {%s: %s}}"
                .formatted(name, ownerField(app), app.name())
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
        .filter(each -> each.at("/spec/" + ownerField(app)).asText().equals(app.name()))
        .toList();
  }

  private static String ownerField(Application app) {
    return app.kind().equals("FlinkSessionJob") ? "sessionJob" : "application";
  }

  /** A page of the JobManager of the application in its status. */
  static JsonNode rest(Application app, String path) throws IOException {
    var report = app.sandbox().yarn().report(id(app.get()));
    return new ObjectMapper()
        .readTree(page("http://" + report.getHost() + ":" + report.getRpcPort() + path));
  }

  static void namespaces(Sandbox sandbox, String... names) throws IOException {
    for (String name : names) {
      sandbox
          .kubernetes()
          .kubectl("apply", "-f", "-")
          .input("apiVersion: v1\nkind: Namespace\nmetadata: {name: " + name + "}")
          .run()
          .orThrow();
    }
  }

  /** Applies the counter with some YAML, and finds it refused with words that match. */
  static void refused(Application app, String spec, String pattern) {
    try {
      app.applyCounter(spec, "v1");
      Snapshot answer =
          app.await(
              "an answer", now -> now.isCurrent() && (now.is("Stalled") || !id(now).isEmpty()));
      assertThat(reason(answer) + ": " + message(answer))
          .as(spec)
          .startsWith("InvalidSpec")
          .containsPattern(pattern);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A file for the job's {@code --echo}. */
  static String echo(Application app) {
    return "hdfs:///output/" + app.name() + ".echo";
  }

  static Properties echoed(Application app) throws IOException {
    Properties seen = new Properties();
    seen.load(new StringReader(app.sandbox().hdfs().read(echo(app))));
    return seen;
  }

  static List<String> echoedArguments(Application app) throws IOException {
    Properties seen = echoed(app);
    return Stream.iterate(0, i -> seen.containsKey("arg." + i), i -> i + 1)
        .map(i -> seen.getProperty("arg." + i))
        .toList();
  }

  /** Empty if the server has no such page. */
  static String page(String url) throws IOException {
    try (InputStream in = URI.create(url).toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (FileNotFoundException e) {
      return "";
    }
  }
}
