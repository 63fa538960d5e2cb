package io.flinkyarn.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLGenerator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fabric8.crdv2.generator.CRDGenerator;
import io.fabric8.crdv2.generator.CRDPostProcessor;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Generates the CRDs from the Java types, and adds what annotations on records cannot say. */
final class Crds {
  private static final YAMLMapper YAML =
      YAMLMapper.builder()
          .enable(YAMLGenerator.Feature.MINIMIZE_QUOTES)
          .enable(YAMLGenerator.Feature.ALWAYS_QUOTE_NUMBERS_AS_STRINGS)
          .disable(YAMLGenerator.Feature.WRITE_DOC_START_MARKER)
          .build();

  private static final String AGE = "Age|date|.metadata.creationTimestamp";

  private static final String PHASE = "Phase|string|.status.phase";
  private static final String READY =
      "Ready|string|.status.conditions[?(@.type==\"Ready\")].status";
  private static final String JOB = "Job|string|.status.jobs[0].state";
  private static final String APPLICATION = "Application|string|.status.yarn.applicationId";
  private static final String ACTION = "Action|string|.status.lastAction.type";
  private static final String RESULT = "Result|string|.status.lastAction.result";
  private static final String REASON =
      "Reason|string|.status.conditions[?(@.type==\"Ready\")].reason|wide";
  private static final String QUEUE = "Queue|string|.status.yarn.queue|wide";
  private static final String DOWNTIME = "Downtime|string|.status.lastAction.downtime|wide";

  private Crds() {}

  static ObjectNode application() {
    ObjectNode crd =
        generate(
            FlinkApplication.class,
            "A Flink job that runs as a YARN application of its own.",
            PHASE,
            READY,
            JOB,
            APPLICATION,
            "TMs|integer|.status.taskManagers.registered",
            ACTION,
            RESULT,
            AGE,
            REASON,
            QUEUE,
            DOWNTIME,
            "NextRun|string|.status.schedule.next|wide");
    return withJob(workload(crd, "slots"));
  }

  static ObjectNode session() {
    ObjectNode crd =
        generate(
            FlinkSessionCluster.class,
            "A long-lived Flink cluster on YARN, which runs any number of jobs.",
            PHASE,
            READY,
            APPLICATION,
            "TMs|integer|.status.taskManagers.registered",
            "Slots|integer|.status.slots.total",
            "Free|integer|.status.slots.free",
            ACTION,
            RESULT,
            AGE,
            REASON,
            QUEUE);
    return workload(
        crd,
        "restoredFrom",
        "lastCheckpoint",
        "lastSavepoint",
        "checkpoints",
        "rescales",
        "autoscaler",
        "load",
        "schedule");
  }

  static ObjectNode sessionJob() {
    ObjectNode crd =
        generate(
            FlinkSessionJob.class,
            "A Flink job that runs in a FlinkSessionCluster.",
            "Session|string|.spec.session",
            PHASE,
            READY,
            JOB,
            ACTION,
            RESULT,
            AGE,
            REASON,
            DOWNTIME);
    return withJob(workload(crd, "slots", "taskManagers", "rescales", "autoscaler", "schedule"));
  }

  /** The kinds share one type of status, of which each leaves some fields empty. */
  private static ObjectNode workload(ObjectNode crd, String... unused) {
    ((ObjectNode) schema(crd).at("/properties/status/properties")).remove(List.of(unused));
    ((ObjectNode) schema(crd).at("/properties/status/properties/ledger")).put("type", "object");
    ObjectNode options =
        (ObjectNode) schema(crd).at("/properties/spec/properties/flinkConfiguration");
    options.remove("additionalProperties");
    options.put("x-kubernetes-preserve-unknown-fields", true);
    return crd;
  }

  private static ObjectNode withJob(ObjectNode crd) {
    // The client's IntOrString cannot read a number beyond 32 bits, such as a time in milliseconds.
    ObjectNode argument =
        ((ObjectNode) schema(crd).at("/properties/spec/properties/job/properties/args"))
            .putObject("items");
    ArrayNode types = argument.putArray("anyOf");
    types.addObject().put("type", "integer");
    types.addObject().put("type", "string");
    argument.put("x-kubernetes-int-or-string", true);
    return crd;
  }

  static ObjectNode savepoint() {
    return generate(
        FlinkSavepoint.class,
        "A savepoint of a job: a request to take one, or the record of one.",
        "Application|string|.spec.application",
        "Phase|string|.status.phase",
        "Cause|string|.status.cause",
        "Time|string|.status.time",
        "Size|string|.status.size",
        "Path|string|.status.path",
        AGE,
        "SessionJob|string|.spec.sessionJob|wide",
        "Message|string|.status.message|wide");
  }

  static ObjectNode schema(JsonNode crd) {
    return (ObjectNode) crd.at("/spec/versions/0/schema/openAPIV3Schema");
  }

  /** For an editor, which unlike the API server must be told to refuse unknown keys. */
  static String jsonSchema(ObjectNode crd) throws IOException {
    ObjectNode schema =
        JsonNodeFactory.instance
            .objectNode()
            .put("$schema", "http://json-schema.org/draft-07/schema#");
    schema.setAll(schema(crd).deepCopy());
    ObjectNode properties = (ObjectNode) schema.get("properties");
    properties.putObject("status").put("type", "object");
    close(schema);
    properties
        .putObject("apiVersion")
        .put("const", FlinkApplication.GROUP + "/" + FlinkApplication.VERSION);
    properties.putObject("kind").put("const", crd.at("/spec/names/kind").asText());
    properties.putObject("metadata").put("type", "object");
    schema.withArrayProperty("required").add("apiVersion").add("kind").add("metadata");
    return schema.toPrettyString() + "\n";
  }

  private static void close(JsonNode node) {
    if (node instanceof ObjectNode schema) {
      schema.remove(
          List.of(
              "x-kubernetes-validations",
              "x-kubernetes-int-or-string",
              "x-kubernetes-preserve-unknown-fields"));
      if (schema.has("properties")) {
        schema.put("additionalProperties", false);
      }
      schema.path("properties").forEach(Crds::close);
      close(schema.path("items"));
    }
  }

  static String yaml(ObjectNode crd) throws IOException {
    return "# Generated from the Java types by `make crds`. Do not edit.\n"
        + YAML.writeValueAsString(crd);
  }

  private static ObjectNode generate(
      Class<? extends HasMetadata> kind, String description, String... columns) {
    ObjectNode crd = fromTypes(kind);
    ObjectNode schema = schema(crd).put("description", description);
    schema.putArray("required").add("spec");
    ((ObjectNode) schema.at("/properties/spec"))
        .put("description", "What is asked for. The operator never writes it.");
    // Without this, kstatus calls a resource that the operator has not seen yet current.
    ((ObjectNode) schema.at("/properties/status"))
        .put("description", "What the operator has seen and done.")
        .putObject("default")
        .put("observedGeneration", -1);
    ArrayNode printed =
        ((ObjectNode) crd.at("/spec/versions/0")).putArray("additionalPrinterColumns");
    for (String column : columns) {
      String[] parts = column.split("\\|", -1);
      ObjectNode entry =
          printed.addObject().put("name", parts[0]).put("type", parts[1]).put("jsonPath", parts[2]);
      if (parts.length > 3) {
        entry.put("priority", 1);
      }
    }
    tidy(schema);
    return crd;
  }

  private static void tidy(JsonNode node) {
    // The generator finds a rule on a record's component twice: on its field and on its accessor.
    if (node.get("x-kubernetes-validations") instanceof ArrayNode rules) {
      List<JsonNode> distinct = rules.valueStream().distinct().toList();
      rules.removeAll().addAll(distinct);
    }
    // It writes 1.0 where the API server gives back 1, which would show as drift.
    for (String bound : List.of("minimum", "maximum")) {
      if (node.path(bound).isNumber()) {
        ((ObjectNode) node).put(bound, node.get(bound).longValue());
      }
    }
    node.forEach(Crds::tidy);
  }

  private static ObjectNode fromTypes(Class<? extends HasMetadata> kind) {
    List<HasMetadata> generated = new ArrayList<>();
    new CRDGenerator()
        .customResourceClasses(List.of(kind).toArray(Crds::classes))
        .forCRDVersions("v1")
        .withOutput(
            new CRDGenerator.AbstractCRDOutput<>() {
              @Override
              protected OutputStream createStreamFor(String name) {
                return OutputStream.nullOutputStream();
              }

              @Override
              public URI crdURI(String name) {
                return Path.of(name).toUri();
              }
            })
        .withPostProcessor(
            new CRDPostProcessor() {
              @Override
              public HasMetadata process(HasMetadata crd, String version) {
                generated.add(crd);
                return crd;
              }
            })
        .generate();
    return new KubernetesSerialization().convertValue(generated.get(0), ObjectNode.class);
  }

  @SuppressWarnings("unchecked")
  private static Class<? extends HasMetadata>[] classes(int count) {
    return (Class<? extends HasMetadata>[]) new Class<?>[count];
  }
}
