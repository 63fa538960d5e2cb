package io.flinkyarn.lifecycle.manifest;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.flinkyarn.api.AutoscalerSpec;
import io.flinkyarn.api.Digest;
import io.flinkyarn.api.Durations;
import io.flinkyarn.api.EnvVar;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.KerberosSpec;
import io.flinkyarn.api.Memory;
import io.flinkyarn.api.PythonSpec;
import io.flinkyarn.api.Role;
import io.flinkyarn.api.SecretKeyRef;
import io.flinkyarn.api.SecretOption;
import io.flinkyarn.api.SqlSpec;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Classifies edits, by digests that ignore how a value is spelled.
 *
 * <p>Digests are stored, and a job whose digest changes is redeployed. So an absent field adds
 * nothing to one, and a later release can add fields without restarting anybody's job.
 */
final class Fingerprints {
  private static final Pattern FIELD =
      Pattern.compile("(?s)((?:job|yarn|ship|jobManager|taskManager)\\.\\w+|env|\\w+).*");

  private final Map<String, String> fields = new TreeMap<>();

  private Fingerprints() {}

  /** Of all that goes into a revision. */
  static String ofProgram(FlinkApplicationSpec spec, Role role) {
    return program(spec, role).digest();
  }

  /** The same field by field. A map or a list is one field. */
  static String ofEachField(FlinkApplicationSpec spec, Role role) {
    Map<String, Fingerprints> byField = new TreeMap<>();
    program(spec, role)
        .fields
        .forEach(
            (path, value) ->
                byField
                    .computeIfAbsent(
                        FIELD.matcher(path).replaceFirst("$1"), field -> new Fingerprints())
                    .put(path, value));
    return byField.entrySet().stream()
        .map(field -> field.getKey() + "=" + field.getValue().digest().substring(0, 6))
        .collect(joining(" "));
  }

  private static Fingerprints program(FlinkApplicationSpec spec, Role role) {
    Fingerprints print = new Fingerprints();
    JobSpec job = spec.job();
    String version = spec.flinkVersion();
    print.put(
        "flinkVersion", version == null ? null : version.replaceFirst("^v", "").replace('_', '.'));
    if (spec.yarn() != null) {

      print.put("yarn.queue", spec.yarn().queue());
      print.put("yarn.name", spec.yarn().name());
      print.put("yarn.nodeLabel", spec.yarn().nodeLabel());
      print.put("yarn.attempts", spec.yarn().attempts());
      String window = spec.yarn().attemptsWindow();
      print.put("yarn.attemptsWindow", window == null ? null : Durations.parse(window).toMillis());
      print.putSet("yarn.tags", spec.yarn().tags());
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
    print.putExtras(spec);
    print.put("job.jarURI", job.jarURI());
    if (job.sql() != null) {
      SqlSpec.ConfigMapKeyRef map = job.sql().configMapKeyRef();
      print.put(
          "job.sql.script",
          job.sql().script() == null
              ? null
              : job.sql().script().replaceAll("\\r\\n?", "\n").stripTrailing());
      print.put("job.sql.configMapKeyRef", map == null ? null : map.name() + "/" + map.key());
      print.put("job.sql.uri", job.sql().uri());
    }
    print.put(
        "job.jarSha256", job.jarSha256() == null ? null : job.jarSha256().toLowerCase(Locale.ROOT));
    print.putPython(job.python());
    print.put("job.multipleJobs", job.runsSeveralJobs() ? true : null);
    print.put("session", role.session());
    print.put("attach", role.attach());
    print.put("minTaskManagers", role.minTaskManagers() == 0 ? null : role.minTaskManagers());
    print.put("job.entryClass", job.entryClass());
    print.put("job.args", job.arguments().isEmpty() ? null : job.arguments());
    print.put("job.parallelism", job.parallelism());
    print.put("job.savepointRedeployNonce", job.savepointRedeployNonce());
    print.put("restartNonce", spec.restartNonce());
    return print;
  }

  /** Of that, and of all that bears on whether deploying, stopping or deleting can succeed. */
  static String ofAttempt(FlinkApplicationSpec spec, Role role, String program, boolean deleting) {
    Fingerprints print = new Fingerprints();
    JobSpec job = spec.job();
    print.put("program", program);
    print.put("cluster", spec.cluster());
    print.put("adopt", role.adopt());
    print.put("job.state", job.state());
    print.put("job.upgradeMode", job.upgradeMode());
    print.put("job.initialSavepointPath", job.initialSavepointPath());
    print.put("job.initialSavepointName", job.initialSavepointName());
    print.put("job.allowNonRestoredState", job.allowNonRestoredState());
    print.putSet("job.acceptedStateChanges", job.acceptedStateChanges());
    print.put("job.checkStateFirst", job.checkStateFirst());
    print.put("handover", spec.handover());
    if (spec.rollback() != null) {
      print.put("rollback.enabled", spec.rollback().enabled());
      print.put("rollback.timeout", spec.rollback().timeout());
      print.put("rollback.stableAfter", spec.rollback().stableAfter());
    }
    print.put("savepoints.format", spec.savepoints() == null ? null : spec.savepoints().format());
    // Mending a wrong schedule lets the manifest through; changing a right one is no reason to
    // retry.
    print.put("savepoints.schedule", SavepointSchedule.objection(spec).orElse(null));
    print.put("schedule", Schedule.objection(spec).orElse(null));
    print.put("autoscaler.scales", AutoscalerSpec.scales(spec) ? true : null);
    print.put(
        "autoscaler", AutoscalerPolicy.of(spec).flatMap(AutoscalerPolicy::objection).orElse(null));
    print.put("delete", deleting ? String.valueOf(spec.deletePolicy()) : null);
    return print.digest();
  }

  /** Of a Secret only the name counts, since only an edit redeploys. */
  private void putExtras(FlinkApplicationSpec spec) {
    put("logConfiguration", spec.logConfiguration());
    for (SecretOption option :
        requireNonNullElse(spec.flinkConfigurationFrom(), List.<SecretOption>of())) {
      put("flinkConfigurationFrom." + option.key(), nameOf(option.secretKeyRef()));
    }
    for (EnvVar variable : requireNonNullElse(spec.env(), List.<EnvVar>of())) {
      if (variable.valueFrom() == null) {
        put("env." + variable.name(), requireNonNullElse(variable.value(), ""));
      } else {
        put("envFrom." + variable.name(), nameOf(variable.valueFrom().secretKeyRef()));
      }
    }
    if (spec.ship() != null) {
      putSet("ship.files", spec.ship().files());
      putSet("ship.archives", spec.ship().archives());
      putSet("ship.jars", spec.ship().jars());
    }
    if (spec.kerberos() != null) {
      KerberosSpec.Keytab keytab = spec.kerberos().keytab();
      put("kerberos.principal", spec.kerberos().principal());
      put(
          "kerberos.keytab",
          keytab.secretKeyRef() == null ? keytab.nodePath() : nameOf(keytab.secretKeyRef()));
    }
  }

  private void putPython(@Nullable PythonSpec python) {
    if (python != null) {
      put("job.python.script", python.script());
      put("job.python.module", python.module());
      put(
          "job.python.files",
          python.files() == null || python.files().isEmpty() ? null : python.files());
      put("job.python.archive", python.archive());
      put("job.python.executable", python.executable());
    }
  }

  private static String nameOf(SecretKeyRef secret) {
    return secret.name() + "/" + secret.key();
  }

  private void putSet(String field, @Nullable List<String> items) {
    put(field, items == null || items.isEmpty() ? null : items.stream().sorted().toList());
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
