package io.flinkyarn.sandbox;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flinkyarn.sandbox.process.Command;
import io.flinkyarn.sandbox.process.Logs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionTimeoutException;

/**
 * A FlinkApplication, or a resource of another kind with its life, edited with kubectl and seen as
 * plain JSON.
 */
public record Application(Sandbox sandbox, String namespace, String name, String kind) {

  public Application(Sandbox sandbox, String name) {
    this(sandbox, "default", name);
  }

  public Application(Sandbox sandbox, String namespace, String name) {
    this(sandbox, namespace, name, "FlinkApplication");
  }

  /** The FlinkSessionCluster of the same name. */
  public Application session() {
    return new Application(sandbox, namespace, name, "FlinkSessionCluster");
  }

  /** A FlinkSessionJob whose name begins with this one's. */
  public Application sessionJob(String suffix) {
    return new Application(sandbox, namespace, name + suffix, "FlinkSessionJob");
  }

  /** Only a failing test waits this long; {@code -Dsandbox.patience} gives other seconds. */
  public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("sandbox.patience", 180));

  private static final JsonMapper JSON = new JsonMapper();
  private static final YAMLMapper YAML = new YAMLMapper();

  /** The resource at one moment; {@code json} is a missing node if it does not exist. */
  public record Snapshot(JsonNode json) {
    public JsonNode status() {
      return json.path("status");
    }

    /** A field of the status, such as {@code yarn/applicationId}; empty if it is not set. */
    public String text(String path) {
      return (path.startsWith("ledger/")
              ? ledger().at(path.substring("ledger".length()))
              : status().at("/" + path))
          .asText("");
    }

    /** The operator's bookkeeping, out of the string that holds it. */
    public JsonNode ledger() {
      JsonNode stored = status().path("ledger");
      try {
        return stored.has("json") ? JSON.readTree(stored.get("json").asText()) : stored;
      } catch (JsonProcessingException e) {
        throw new UncheckedIOException(e);
      }
    }

    public String phase() {
      return text("phase");
    }

    public JsonNode condition(String type) {
      for (JsonNode condition : status().path("conditions")) {
        if (condition.path("type").asText().equals(type)) {
          return condition;
        }
      }
      return MissingNode.getInstance();
    }

    public boolean is(String condition) {
      return condition(condition).path("status").asText().equals("True");
    }

    /** Whether the status speaks of the newest spec. */
    public boolean isCurrent() {
      return status().path("observedGeneration").asLong(-1)
          == json.at("/metadata/generation").asLong();
    }
  }

  public CounterJob job() {
    return new CounterJob(sandbox, name);
  }

  /**
   * Applies the counter, quick to become stable and with no standby for a rollback, with some YAML
   * merged over its spec.
   */
  public Application applyCounter(String specYaml, String label, String... switches)
      throws IOException {
    ObjectNode spec = JSON.createObjectNode();
    spec.putObject("flinkConfiguration").put("execution.checkpointing.interval", "2s");
    spec.putObject("rollback").put("stableAfter", "5s").put("timeout", "2m").put("standby", false);
    spec.putObject("job")
        .put("jarURI", Sandbox.COUNTER_JAR)
        .put("entryClass", CounterJob.ENTRY_CLASS)
        .set("args", JSON.valueToTree(job().args(label, switches)));
    JsonNode merged = specYaml.isBlank() ? spec : YAML.readerForUpdating(spec).readValue(specYaml);
    return apply(merged);
  }

  /** Applies a whole spec, in YAML. */
  public Application apply(String specYaml) throws IOException {
    return apply(YAML.readTree(specYaml));
  }

  private Application apply(JsonNode spec) throws IOException {
    Map<String, Object> manifest =
        Map.of(
            "apiVersion",
            "flinkyarn.io/v1beta1",
            "kind",
            kind,
            "metadata",
            Map.of("name", name),
            "spec",
            spec);
    kubectl("apply", "-f", "-").input(JSON.writeValueAsString(manifest)).run().orThrow();
    return this;
  }

  /** A merge patch of the spec, in YAML. */
  public Application patch(String specYaml) throws IOException {
    return merge(YAML.readTree(specYaml));
  }

  /** Edits only the counter's arguments. */
  public Application relabel(String label, String... switches) throws IOException {
    return merge(Map.of("job", Map.of("args", job().args(label, switches))));
  }

  private Application merge(Object spec) throws IOException {
    String patch = JSON.writeValueAsString(Map.of("spec", spec));
    kubectl("patch", kind, name, "--type=merge", "-p", patch).run().orThrow();
    return this;
  }

  /** Asks for the deletion; {@link #awaitGone} waits for the finalizer. */
  public Application delete() throws IOException {
    kubectl("delete", kind, name, "--wait=false", "--ignore-not-found").run().orThrow();
    return this;
  }

  public Snapshot get() throws IOException {
    String json =
        sandbox
            .client()
            .raw(
                "/apis/flinkyarn.io/v1beta1/namespaces/"
                    + namespace
                    + "/"
                    + kind.toLowerCase(Locale.ROOT)
                    + "s/"
                    + name);
    return new Snapshot(json == null ? MissingNode.getInstance() : JSON.readTree(json));
  }

  public List<Event> events() {
    return sandbox
        .client()
        .v1()
        .events()
        .inNamespace(namespace)
        .withField("involvedObject.name", name)
        .withField("involvedObject.kind", kind)
        .list()
        .getItems();
  }

  public Snapshot awaitReady() throws IOException {
    return await("Ready", now -> now.isCurrent() && now.is("Ready"));
  }

  public Snapshot awaitPhase(String phase) throws IOException {
    return await("phase " + phase, now -> now.isCurrent() && now.phase().equals(phase));
  }

  public void awaitGone() throws IOException {
    await("its deletion", now -> now.json().isMissingNode());
  }

  /** Polls until the resource is as wanted, or fails with everything that could explain why not. */
  public Snapshot await(String description, Predicate<Snapshot> wanted) throws IOException {
    return eventually(description, this::get, wanted);
  }

  public Event awaitEvent(String reason) throws IOException {
    return eventually(
            "an event " + reason,
            () -> events().stream().filter(event -> reason.equals(event.getReason())).toList(),
            found -> !found.isEmpty())
        .get(0);
  }

  /** Like {@link #await}, for anything else that should follow from this resource. */
  public <T> T eventually(String description, Callable<T> probe, Predicate<T> wanted)
      throws IOException {
    try {
      return Awaitility.await()
          .pollInSameThread()
          .dontCatchUncaughtExceptions()
          .ignoreExceptionsInstanceOf(KubernetesClientException.class)
          .atMost(PATIENCE)
          .until(probe, wanted);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError(name + " waited in vain for " + description + "\n" + describe(), e);
    }
  }

  /** The running containers of the YARN application in the status, the JobManager first. */
  public List<Container> containers() throws IOException {
    List<Container> running = new ArrayList<>();
    for (Container container : sandbox.hadoop().containers(get().text("yarn/applicationId"))) {
      if (container.process().isPresent()) {
        running.add(container);
      }
    }
    return running;
  }

  public Container jobManager() throws IOException {
    return containers().stream().filter(Container::isJobManager).findFirst().orElseThrow();
  }

  public List<Container> taskManagers() throws IOException {
    return containers().stream().filter(Container::isTaskManager).toList();
  }

  public String describe() throws IOException {
    Command.Result resource = kubectl("get", kind, name, "-o", "yaml").run();
    Command.Result events = kubectl("events", "--for", kind + "/" + name).run();
    return String.join(
        "\n",
        resource.out() + resource.err(),
        Logs.tail(events.out() + events.err(), 30),
        "Live on YARN: " + sandbox.yarn().live(),
        sandbox.operator().daemon().logTail(),
        "The containers' logs are in " + sandbox.folder().resolve("container-logs"));
  }

  /** In its namespace. */
  public Command kubectl(String... args) {
    return sandbox.kubernetes().kubectl(args).args(List.of("--namespace", namespace));
  }
}
