package io.flinkyarn.sandbox;

import io.flinkyarn.sandbox.process.Command;
import io.flinkyarn.sandbox.process.SandboxException;
import io.flinkyarn.sandbox.tools.Flink;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A distribution's own {@code bin/flink} on the sandbox's YARN, with no operator involved. */
public record FlinkCli(Sandbox sandbox, Flink flink) {
  public Command command(String... args) throws IOException {
    return script("flink", args);
  }

  private Command script(String name, String... args) throws IOException {
    return new Command(sandbox.flinkHome(flink).resolve("bin/" + name), (Object[]) args)
        .env("HADOOP_CONF_DIR", sandbox.hadoop().confDir())
        .env("HADOOP_CLASSPATH", sandbox.hadoop().classpath())
        .env("FLINK_LOG_DIR", Files.createDirectories(sandbox.folder().resolve("flink-client")));
  }

  /** Runs the samples' jar in application mode, and returns the YARN application's id. */
  public String run(Map<String, String> configuration, String entryClass, List<String> args)
      throws IOException {
    Command command =
        command(flink == Flink.V1_20 ? "run-application" : "run", "-t", "yarn-application");
    return applicationOf(
        withOptions(command, configuration)
            .args(List.of("-c", entryClass, Sandbox.COUNTER_JAR))
            .args(args));
  }

  /** Starts a session with {@code yarn-session.sh}, and returns its YARN application's id. */
  public String startSession(Map<String, String> configuration) throws IOException {
    // It notes the session in its temporary folder, where the user's own bin/flink would find it.
    String elsewhere = "-Djava.io.tmpdir=" + sandbox.folder().resolve("flink-client");
    return applicationOf(
        withOptions(
            script("yarn-session.sh", "--detached").env("JVM_ARGS", elsewhere), configuration));
  }

  private static Command withOptions(Command command, Map<String, String> configuration) {
    Map<String, String> options = new HashMap<>(Operator.LOOPBACK_ONLY);
    options.put("jobmanager.memory.process.size", "768m");
    options.put("taskmanager.memory.process.size", "1024m");
    options.putAll(configuration);
    options.forEach((key, value) -> command.args(List.of("-D" + key + "=" + value)));
    return command;
  }

  private static String applicationOf(Command command) throws IOException {
    String out = command.run().orThrow();
    Matcher id = Pattern.compile("application_\\d+_\\d+").matcher(out);
    if (!id.find()) {
      throw new SandboxException("Flink's client named no application:\n" + out);
    }
    return id.group();
  }

  /** Stops a job with a savepoint, and returns the savepoint's path. */
  public String stop(String applicationId, String jobId, String... switches) throws IOException {
    String out =
        command("stop", "-t", "yarn-application", "-Dyarn.application.id=" + applicationId)
            .args(List.of(switches))
            .args(List.of("--savepointPath", "hdfs:///savepoints", jobId))
            .run()
            .orThrow();
    Matcher path = Pattern.compile("Path: (\\S+)").matcher(out);
    if (!path.find()) {
      throw new SandboxException("bin/flink named no savepoint:\n" + out);
    }
    return path.group(1);
  }
}
