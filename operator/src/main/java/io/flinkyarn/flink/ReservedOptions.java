package io.flinkyarn.flink;

import static java.util.stream.Collectors.toMap;

import io.flinkyarn.api.Refusal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The Flink options that nobody may choose: the operator owns them, or cannot honour them. */
public final class ReservedOptions {
  /**
   * A ban on some options.
   *
   * @param allowed the one value that is accepted, if any is
   * @param dispensable a job still works if a distribution's setting is left out
   */
  private record Rule(Pattern names, @Nullable String allowed, boolean dispensable, String why) {}

  /** An option that has the same value in every deployment. */
  private record Fixed(String name, String value, String why) {}

  private static final String OUTCOME = "the operator reads a job's outcome from its JobManager";

  private static final List<Fixed> FIXED =
      List.of(
          new Fixed("execution.target", "yarn-application", "every job is a YARN application"),
          new Fixed("execution.shutdown-on-application-finish", "false", OUTCOME),
          new Fixed("execution.submit-failed-job-on-application-error", "true", OUTCOME),
          new Fixed(
              "rest.cache.checkpoint-statistics.timeout",
              "0 ms",
              "a handover would have to wait out the cache to learn a job's last checkpoint"),
          new Fixed("execution.shutdown-on-attached-exit", "false", "no client stays attached"),
          new Fixed(
              "execution.checkpointing.externalized-checkpoint-retention",
              "RETAIN_ON_CANCELLATION",
              "restarts and rollbacks need the checkpoints of a job that has ended"),
          new Fixed(
              "execution.state-recovery.claim-mode",
              "NO_CLAIM",
              "Flink would delete state that a rollback needs"),
          new Fixed(
              "execution.checkpointing.create-subdir",
              "true",
              "each job's checkpoints must have a folder of their own"),
          new Fixed(
              "high-availability.type",
              "NONE",
              "Flink's high availability is not supported yet; the operator restarts a failed"
                  + " application from its newest checkpoint, as the restart field says"),
          new Fixed(
              "yarn.application-attempts",
              "1",
              "a second attempt would start over from old state; the operator restarts a failed"
                  + " application from its newest checkpoint, as the restart field says"));

  private static final List<Rule> RULES =
      List.of(
          owned("pipeline.jars", "use job.jarURI"),
          owned("$internal.application.main", "use job.entryClass"),
          owned("$internal.application.program-args", "use job.args"),
          owned("$internal.*|internal.*", "it is internal to Flink"),
          owned(OptionNames.RESTORE_PATH, "use job.initialSavepointPath"),
          owned(OptionNames.DROP_STATE, "use job.allowNonRestoredState"),
          owned(OptionNames.PRIORITY, "use yarn.priority"),
          owned(
              OptionNames.CLUSTER_ID + "|yarn.application.id",
              "it is the id of each deployment's YARN application; to name that, use yarn.name"),
          owned("jobmanager.heap.size|jobmanager.heap.mb", "use jobManager.memory"),
          owned("taskmanager.heap.size|taskmanager.heap.mb", "use taskManager.memory"),
          owned("yarn.flink-dist-jar", "use flinkVersion"),
          owned("yarn.staging-directory", "files go to the stateDir of the operator's config"),
          owned(
              "containerized.*.env.FLINKYARN_*|containerized.*.env._FLINK_*"
                  + "|containerized.*.env._CLIENT_*|containerized.*.env._APP_ID"
                  + "|containerized.*.env.FLINK_LIB_DIR|containerized.*.env.FLINK_OPT_DIR"
                  + "|containerized.*.env.HADOOP_USER_NAME",
              "the operator sets this variable"),
          owned(
              "env.java.home",
              "use containerized.master.env.JAVA_HOME and containerized.taskmanager.env.JAVA_HOME"),
          owned(
              "env.hadoop.conf.dir|env.yarn.conf.dir|env.hbase.conf.dir|env.log.dir|env.pid.dir"
                  + "|env.ssh.opts|yarn.properties-file.location|yarn.file-replication"
                  + "|yarn.application-attempt-failures-validity-interval",
              "only Flink's own client and scripts act on it"),
          unsupported(
              "yarn.ship-files|yarn.ship-archives|yarn.provided.lib.dirs|yarn.provided.usrlib.dir",
              null,
              "shipping files is not supported yet; put them in the job's jar or the"
                  + " distribution's lib folder"),
          unsupported(
              "yarn.application.node-label|yarn.view.acls|yarn.modify.acls|yarn.rolled-logs.*"
                  + "|yarn.container-start-command-template",
              null,
              "only Flink's own client acts on it, and the operator does not support it yet"),
          unsupported(
              "security.kerberos.login.keytab|security.kerberos.login.principal"
                  + "|security.kerberos.krb5-conf.path|yarn.security.*",
              null,
              "Kerberos logins are not supported yet"),
          unsupported(
              "security.ssl.rest.enabled|security.ssl.enabled",
              "false",
              "the operator cannot reach a JobManager over TLS yet"));

  private ReservedOptions() {}

  /** The options that have the same value in every deployment. */
  public static Map<String, String> fixed() {
    return FIXED.stream().collect(toMap(Fixed::name, Fixed::value));
  }

  /** Refuses the first reserved option. */
  static void check(FlinkOptions options) throws Refusal {
    for (Map.Entry<String, Option> entry : options.byName().entrySet()) {
      Optional<Rule> rule = broken(entry.getKey(), entry.getValue());
      if (rule.isPresent()) {
        throw new Refusal(complaint(entry.getValue(), rule.get()) + ". Remove the option");
      }
    }
  }

  /**
   * Leaves out the reserved options that a job can do without, and refuses the others. A
   * distribution often serves {@code flink run} as well, so its file cannot always be changed.
   */
  static FlinkOptions sift(FlinkOptions options, Consumer<String> warnings) throws Refusal {
    FlinkOptions kept =
        options.without(
            (name, option) -> {
              Optional<Rule> rule = broken(name, option).filter(Rule::dispensable);
              rule.ifPresent(it -> warnings.accept(complaint(option, it) + ". It is left out"));
              return rule.isPresent();
            });
    check(kept);
    return kept;
  }

  private static Optional<Rule> broken(String name, Option option) {
    return FIXED.stream()
        .filter(fixed -> fixed.name().equals(name))
        .map(fixed -> new Rule(glob(name), fixed.value(), true, fixed.why()))
        .findFirst()
        .or(() -> RULES.stream().filter(rule -> rule.names().matcher(name).matches()).findFirst())
        .filter(rule -> rule.allowed() == null || !option.is(rule.allowed()));
  }

  private static String complaint(Option option, Rule rule) {
    String ban = rule.allowed() == null ? " cannot be set: " : " must be " + rule.allowed() + ": ";
    return option.source() + ban + rule.why();
  }

  private static Rule owned(String names, String why) {
    return new Rule(glob(names), null, true, why);
  }

  private static Rule unsupported(String names, @Nullable String allowed, String why) {
    return new Rule(glob(names), allowed, false, why);
  }

  private static Pattern glob(String names) {
    return Pattern.compile(names.replace(".", "\\.").replace("$", "\\$").replace("*", ".*"));
  }
}
