package io.flinkyarn.lifecycle;

import io.flinkyarn.api.Digest;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.Memory;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Classifies edits, by digests that ignore how a value is spelled.
 *
 * <p>Digests are stored, and a job whose digest changes is redeployed. So an absent field adds
 * nothing to one, and a later release can add fields without restarting anybody's job.
 */
final class Fingerprints {
  private final Map<String, String> fields = new TreeMap<>();

  private Fingerprints() {}

  /** Of all that goes into a revision. */
  static String ofProgram(FlinkApplicationSpec spec) {
    Fingerprints print = new Fingerprints();
    JobSpec job = spec.job();
    String version = spec.flinkVersion();
    print.put(
        "flinkVersion", version == null ? null : version.replaceFirst("^v", "").replace('_', '.'));
    if (spec.yarn() != null) {
      List<String> tags = spec.yarn().tags();
      print.put("yarn.queue", spec.yarn().queue());
      print.put("yarn.name", spec.yarn().name());
      print.put(
          "yarn.tags", tags == null || tags.isEmpty() ? null : tags.stream().sorted().toList());
    }
    if (spec.jobManager() != null) {
      print.putMemory("jobManager.memory", spec.jobManager().memory());
      print.put("jobManager.cpu", spec.jobManager().cpu());
    }
    if (spec.taskManager() != null) {
      print.putMemory("taskManager.memory", spec.taskManager().memory());
      print.put("taskManager.cpu", spec.taskManager().cpu());
      print.put("taskManager.slots", spec.taskManager().slots());
    }
    print.put("flinkConfiguration", spec.flinkConfiguration());
    print.put("job.jarURI", job.jarURI());
    print.put("job.entryClass", job.entryClass());
    print.put("job.args", job.arguments().isEmpty() ? null : job.arguments());
    print.put("job.parallelism", job.parallelism());
    print.put("job.savepointRedeployNonce", job.savepointRedeployNonce());
    print.put("restartNonce", spec.restartNonce());
    return print.digest();
  }

  /** Of that, and of all that bears on whether deploying, stopping or deleting can succeed. */
  static String ofAttempt(FlinkApplicationSpec spec, String program, boolean deleting) {
    Fingerprints print = new Fingerprints();
    JobSpec job = spec.job();
    print.put("program", program);
    print.put("cluster", spec.cluster());
    print.put("job.state", job.state());
    print.put("job.upgradeMode", job.upgradeMode());
    print.put("job.initialSavepointPath", job.initialSavepointPath());
    print.put("job.initialSavepointName", job.initialSavepointName());
    print.put("job.allowNonRestoredState", job.allowNonRestoredState());
    print.put("handover", spec.handover());
    if (spec.rollback() != null) {
      print.put("rollback.enabled", spec.rollback().enabled());
      print.put("rollback.timeout", spec.rollback().timeout());
      print.put("rollback.stableAfter", spec.rollback().stableAfter());
    }
    print.put("savepoints.format", spec.savepoints() == null ? null : spec.savepoints().format());
    // Mending a wrong schedule lets the manifest through; changing a right one is no reason to
    // retry.
    print.put("savepoints.schedule", Schedule.objection(spec).orElse(null));
    print.put("delete", deleting ? String.valueOf(spec.deletePolicy()) : null);
    return print.digest();
  }

  private void putMemory(String field, @Nullable String size) {
    put(field, size == null ? null : Memory.mebibytes(size));
  }

  private void put(String field, @Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      map.forEach((key, item) -> put(field + "." + key, item));
    } else if (value instanceof List<?> list) {
      fields.merge(field + "[]", String.valueOf(list.size()), String::concat);
      for (int i = 0; i < list.size(); i++) {
        put(field + "[" + i + "]", list.get(i));
      }
    } else if (value instanceof Number number) {
      put(field, new BigDecimal(number.toString()).stripTrailingZeros().toPlainString());
    } else if (value != null) {
      // One key given both flat and nested is for the revision to judge, so it must count as an
      // edit.
      fields.merge(field, value.toString(), (first, second) -> first + "\n" + second);
    }
  }

  private String digest() {
    StringBuilder text = new StringBuilder();
    fields.forEach(
        (field, value) ->
            text.append(field.length())
                .append(':')
                .append(field)
                .append(value.length())
                .append(':')
                .append(value));
    return Digest.of(text.toString());
  }
}
