package io.flinkyarn.submission.launch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.api.ledger.Start;
import io.flinkyarn.flink.options.LaunchScript;
import io.flinkyarn.flink.options.OptionNames;
import io.flinkyarn.hadoop.yarn.ResourceManager;
import io.flinkyarn.hadoop.yarn.Submission;
import io.flinkyarn.hadoop.yarn.SubmissionBuilder;
import io.flinkyarn.submission.packaging.JobLogin;
import io.flinkyarn.submission.store.RevisionDescriptor;
import io.flinkyarn.submission.store.StatePaths;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What Flink's own client would hand to YARN for one deployment. It touches nothing.
 *
 * @param files by their path in a container
 */
public record SubmissionContext(
    StatePaths statePaths,
    Deployment deployment,
    RevisionDescriptor descriptor,
    SortedMap<String, Submission.File> files) {

  public static final List<String> ACCESS_LISTS = List.of("yarn.view.acls", "yarn.modify.acls");

  /**
   * Builds the submission, less its tokens.
   *
   * @param hadoopClassPath in the script's own syntax, as {@code yarn-site.xml} has it
   */
  Submission submission(String user, List<String> hadoopClassPath) throws Refusal {
    Map<String, String> options = descriptor.options();
    Set<String> tags = new TreeSet<>(descriptor.tags());
    tags.addAll(List.of(ResourceManager.OPERATOR_TAG, statePaths.tag()));
    String include = options.get("yarn.rolled-logs.include-pattern");
    String exclude = options.get("yarn.rolled-logs.exclude-pattern");
    return SubmissionBuilder.builder()
        .applicationId(deployment.applicationId())
        .name(options.getOrDefault(OptionNames.NAME, statePaths.name()))
        .type(options.getOrDefault("yarn.application.type", "Apache Flink"))
        .queue(deployment.revision().queue())
        .tags(tags)
        .priority(deployment.priority())
        .size(deployment.revision().jobManager())
        .command(StartCommand.of(descriptor, deployment.revision().is(Revision.Form.SESSION)))
        .environment(environment(user, hadoopClassPath))
        .files(files)
        .nodeLabel(options.get(OptionNames.NODE_LABEL))
        .attempts(attempts())
        .viewers(options.get(ACCESS_LISTS.get(0)))
        .modifiers(options.get(ACCESS_LISTS.get(1)))
        .rolledLogs(
            include == null && exclude == null ? null : new Submission.RolledLogs(include, exclude))
        .build();
  }

  private Submission.@Nullable Attempts attempts() {
    return deployment.recoverable()
        ? new Submission.Attempts(
            Integer.parseInt(requireNonNull(descriptor.options().get(OptionNames.ATTEMPTS))),
            Long.parseLong(requireNonNull(descriptor.options().get(OptionNames.ATTEMPTS_WINDOW))))
        : null;
  }

  private Map<String, String> environment(String user, List<String> hadoopClassPath) {
    String classPath = ClassPath.of(descriptor, files);
    int number = deployment.number();
    Map<String, String> environment = new TreeMap<>();
    SortedMap<String, Submission.File> shipped = new TreeMap<>(files);
    Submission.File distJar = requireNonNull(shipped.remove(descriptor.distJar()));
    addKerberos(environment, shipped);
    environment.put("_APP_ID", deployment.applicationId());
    environment.put("_CLIENT_HOME_DIR", statePaths.staging());
    environment.put("_FLINK_YARN_FILES", statePaths.staging(number));
    environment.put("_FLINK_CLASSPATH", classPath);
    environment.put(
        "_FLINK_DIST_JAR",
        LocalResources.of(descriptor.spoken(), Map.of(descriptor.distJar(), distJar)));
    environment.put("_CLIENT_SHIP_FILES", LocalResources.of(descriptor.spoken(), shipped));
    environment.put("FLINK_LIB_DIR", "./lib");
    environment.put("FLINK_OPT_DIR", "./opt");
    environment.put("HADOOP_USER_NAME", user);
    if (!deployment.revision().is(Revision.Form.SESSION)) {
      environment.put("FLINKYARN_ENTRY_CLASS", descriptor.entryClass());
      environment.put("FLINKYARN_REPORTS", statePaths.reports(number));
      environment.put("FLINKYARN_WORD", statePaths.startSignal(number));
      environment.put("FLINKYARN_STANDBY", Boolean.toString(deployment.warm()));
    }
    if (deployment.revision().is(Revision.Form.SEVERAL_JOBS)) {
      environment.put("FLINKYARN_SEVERAL_JOBS", "true");
    }
    addScheduledTime(environment);
    environment.replaceAll((name, value) -> LaunchScript.variable(value));
    descriptor
        .options()
        .forEach(
            (name, value) -> {
              if (name.startsWith(OptionNames.JOBMANAGER_ENV)) {
                environment.putIfAbsent(name.substring(OptionNames.JOBMANAGER_ENV.length()), value);
              }
            });
    environment.put(
        "CLASSPATH",
        Stream.concat(
                Stream.of(requireNonNullElse(environment.get("CLASSPATH"), ""), classPath),
                hadoopClassPath.stream())
            .filter(part -> !part.isEmpty())
            .collect(joining(":")));
    return environment;
  }

  private void addScheduledTime(Map<String, String> environment) {
    Start start = deployment.start();
    if (start != null && start.scheduledFor() != null) {
      environment.put("FLINKYARN_SCHEDULED_TIME", start.scheduledFor().toString());
    }
  }

  /** Flink hands these two files on by variables of their own, and not by its list. */
  private void addKerberos(Map<String, String> environment, Map<String, Submission.File> shipped) {
    String keytab = descriptor.options().get(OptionNames.KEYTAB);
    if (keytab != null) {
      environment.put("_LOCAL_KEYTAB_PATH", keytab);
      environment.put(
          "_KEYTAB_PRINCIPAL", requireNonNull(descriptor.options().get(OptionNames.PRINCIPAL)));
      if (keytab.equals(JobLogin.KEYTAB)) {
        environment.put(
            "_REMOTE_KEYTAB_PATH", requireNonNull(shipped.remove(keytab)).entry().path());
      }
    }
    if (descriptor.options().containsKey(OptionNames.KRB5_CONF)) {
      environment.put("_KRB5_PATH", requireNonNull(shipped.remove(JobLogin.KRB5)).entry().path());
    }
  }
}
