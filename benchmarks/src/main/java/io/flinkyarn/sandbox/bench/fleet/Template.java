package io.flinkyarn.sandbox.bench.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Hdfs;
import io.flinkyarn.sandbox.Operator;
import io.flinkyarn.sandbox.Sandbox;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.yarn.api.records.ApplicationId;

/**
 * One application that the operator has deployed until it was Ready, and the means to copy it.
 * Deploying thousands would take most of an hour.
 */
final class Template {
  private static final String NAME = "template";
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Its folders are outside its home, so that its revision is right for every copy. */
  private static final String MANIFEST =
      """
      apiVersion: flinkyarn.io/v1beta1
      kind: FlinkApplication
      metadata: {name: %s}
      spec:
        rollback: {stableAfter: 2s}
        flinkConfiguration:
          execution.checkpointing.interval: %ds
          execution.checkpointing.dir: hdfs:///checkpoints
          execution.checkpointing.savepoint-dir: hdfs:///savepoints
        job:
          jarURI: %s
          args: [--output, "hdfs:///output/counter", --label, v1]
      """;

  /** How a copy differs from the original. */
  enum Variant {
    PLAIN,
    /** Its load is sampled and judged. It is steady, so no rescale would follow. */
    AUTOSCALED,
    PAUSED,
    EDITED
  }

  private final Hdfs hdfs;
  private final SimulatedApplication original;
  private final ObjectNode resource;
  private final String recordName;
  private final String record;
  private final Map<String, byte[]> revision = new HashMap<>();

  static Template deploy(Sandbox sandbox) throws IOException {
    Resources resources = Resources.inNewNamespace(sandbox, NAME);
    try (Rig rig = new Rig(sandbox)) {
      rig.configure(60);
      sandbox.operator().start();
      resources.apply(
          MANIFEST.formatted(
              NAME, SimulatedApplication.CHECKPOINT_INTERVAL.toSeconds(), Sandbox.COUNTER_JAR));
      await("the first application, of which " + sandbox.operator().daemon().log() + " tells")
          .atMost(Duration.ofMinutes(2))
          .pollInterval(Duration.ofMillis(500))
          .until(() -> isAtRest(rig.hdfs(), resources));
      sandbox.operator().kill();
      var template = new Template(rig.hdfs(), rig.cluster().live().get(0), resources.read(NAME));
      resources.discard();
      return template;
    }
  }

  /** The sweep is the last thing that a deploy writes down. */
  private static boolean isAtRest(Hdfs hdfs, Resources resources) throws IOException {
    var ledger = new Application.Snapshot(JSON.readTree(resources.read(NAME))).ledger();
    return ledger.at("/current/stage").asText().equals("STABLE")
        && ledger.has("swept")
        && JSON.readTree(hdfs.read(newestRecord(hdfs)))
            .path("serial")
            .equals(ledger.path("serial"));
  }

  private static String newestRecord(Hdfs hdfs) throws IOException {
    return Collections.max(hdfs.files(home(hdfs, NAME, NAME) + "/record"));
  }

  private Template(Hdfs hdfs, SimulatedApplication original, String json) throws IOException {
    this.hdfs = hdfs;
    this.original = original;
    resource = (ObjectNode) JSON.readTree(json);
    resource.withObject("/metadata").remove("resourceVersion");
    String newest = newestRecord(hdfs);
    recordName = new Path(newest).getName();
    record = hdfs.read(newest);
    for (String file : hdfs.files(home(hdfs, NAME, NAME) + "/revisions")) {
      try (InputStream in = hdfs.fileSystem().open(new Path(file))) {
        revision.put(file.substring(file.indexOf("/revisions/")), in.readAllBytes());
      }
    }
  }

  private String named(String namespace, String name, Variant variant) {
    ObjectNode copy = resource.deepCopy();
    copy.withObject("/metadata")
        .put("namespace", namespace)
        .put("name", name)
        .put("uid", UUID.randomUUID().toString());
    if (variant == Variant.EDITED) {
      copy.withObject("/metadata").put("generation", 2);
      // A warm upgrade begins with its launch, which is the step that is paced.
      copy.withObject("/spec").put("restartNonce", 1).put("handover", "warm");
    }
    if (variant == Variant.AUTOSCALED) {
      copy.withObject("/spec/autoscaler").put("mode", "recommend");
      copy.withObject("/status/autoscaler")
          .put("decision", "Keep")
          .put("message", "As it was before the crash");
    }
    if (variant == Variant.PAUSED) {
      copy.withObject("/metadata/annotations").put("flinkyarn.io/paused", "true");
    }
    return copy.toString();
  }

  /** Makes a running application, its record in HDFS and its resource. */
  SimulatedApplication copy(
      SimulatedCluster cluster, Resources resources, String name, Variant variant)
      throws IOException {
    SimulatedApplication.Identity old = original.identity();
    ApplicationId id = cluster.newId();
    String home = home(hdfs, resources.namespace(), name);
    String oldTag = digest(home(hdfs, NAME, NAME));
    Set<String> tags =
        old.tags().stream()
            .map(tag -> tag.replace(oldTag, digest(home)))
            .collect(Collectors.toSet());
    // Ages differ, so that checkpoints fall at all points of their interval.
    Duration age =
        Duration.ofHours(1)
            .plusMillis(id.getId() * 7_919L % SimulatedApplication.CHECKPOINT_INTERVAL.toMillis());
    SimulatedApplication copy =
        cluster.plant(
            new SimulatedApplication.Identity(
                id, name, old.user(), tags, digest(id.toString()), old.checkpointDir()),
            age);
    cluster.write(home + "/record/" + recordName, adapted(record, resources, copy).getBytes(UTF_8));
    resources.seed(name, adapted(named(resources.namespace(), name, variant), resources, copy));
    return copy;
  }

  /** Only a restart reads a revision's files, so a copy gets them only then. */
  void copyRevision(SimulatedCluster cluster, Resources resources, String name) throws IOException {
    for (Map.Entry<String, byte[]> file : revision.entrySet()) {
      cluster.write(home(hdfs, resources.namespace(), name) + file.getKey(), file.getValue());
    }
  }

  private String adapted(String json, Resources resources, SimulatedApplication copy) {
    return json.replace(owner(NAME, NAME), owner(resources.namespace(), copy.identity().name()))
        .replace(original.identity().id().toString(), copy.identity().id().toString())
        .replace(original.identity().jobId(), copy.identity().jobId())
        .replaceAll(Pattern.quote(original.address()) + "(?=\\\\?\")", copy.address());
  }

  /** As a ledger names it. The operator leaves a resource alone whose ledger names another. */
  private static String owner(String namespace, String name) {
    return "FlinkApplication " + namespace + "/" + name;
  }

  private static String home(Hdfs hdfs, String namespace, String name) {
    String path = new Path(Operator.STATE_DIR).toUri().getPath();
    return hdfs.fileSystem().getUri() + path + "/applications/" + namespace + "/" + name;
  }

  /** The operator's digest, of which it makes tags and job ids. */
  private static String digest(String text) {
    try {
      return HexFormat.of()
          .formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)), 0, 16);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java runtime has SHA-256", e);
    }
  }
}
