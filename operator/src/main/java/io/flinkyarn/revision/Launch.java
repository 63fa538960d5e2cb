package io.flinkyarn.revision;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Start;
import io.flinkyarn.flink.Distribution;
import io.flinkyarn.flink.FlinkOptions;
import io.flinkyarn.flink.JobManagerMemory;
import io.flinkyarn.flink.LaunchScript;
import io.flinkyarn.flink.Option;
import io.flinkyarn.flink.OptionNames;
import io.flinkyarn.flink.ReservedOptions;
import io.flinkyarn.flink.YamlText;
import io.flinkyarn.yarn.ResourceManager;
import io.flinkyarn.yarn.Submission;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What Flink's own client would hand to YARN for one deployment. It touches nothing. */
record Launch(Home home, Deployment deployment, Recipe recipe) {
  static final String CONFIG = "config.yaml";

  private static final String MAIN = "io.flinkyarn.launcher.Launcher";
  private static final String ENTRY_POINT =
      "org.apache.flink.yarn.entrypoint.YarnApplicationClusterEntryPoint";
  private static final Pattern UNSAFE_IN_DESCRIPTOR = Pattern.compile("[^\\w.:/@=+-]");

  /** The job's jar's path in a container. */
  String jarKey() {
    boolean apart = JarOrder.in(recipe.options()) == JarOrder.DISABLED;
    return (apart ? "usrlib/" : "") + recipe.jarName();
  }

  /** The content of {@link #CONFIG}. */
  String config() {
    Map<String, String> options = new TreeMap<>(recipe.options());
    options.putAll(ReservedOptions.fixed());
    options.put("internal.cluster.execution-mode", "NORMAL");
    options.put("$internal.application.main", MAIN);
    options.put(
        "$internal.application.program-args",
        YamlText.value(recipe.args().stream().map(Launch::escaped).toList()));
    options.put("$internal.pipeline.job-id", deployment.jobId());
    options.put(OptionNames.JARS, YamlText.value(List.of("file:/" + recipe.jarName())));
    options.put(OptionNames.CLUSTER_ID, deployment.applicationId());
    options.put(OptionNames.ARCHIVE_DIR, home.archive(deployment));
    if (deployment.warm()) {
      // A standby's TaskManagers are idle until the old job has stopped, and must stay.
      options.putIfAbsent("resourcemanager.taskmanager-timeout", "10min");
      options.putIfAbsent("slotmanager.requirement-check.delay", "0ms");
    }
    Start start = deployment.start();
    if (!deployment.warm() && start != null && start.state().path() != null) {
      options.put(OptionNames.RESTORE_PATH, start.state().path());
      options.put(OptionNames.DROP_STATE, Boolean.toString(start.allowNonRestoredState()));
    }
    return YamlText.configFile(options);
  }

  /**
   * Builds the submission.
   *
   * @param hadoopClassPath in the script's own syntax, as {@code yarn-site.xml} has it
   */
  Submission submission(
      String user, List<String> hadoopClassPath, SortedMap<String, Submission.File> files)
      throws Refusal {
    Set<String> tags = new TreeSet<>(recipe.tags());
    tags.addAll(List.of(ResourceManager.OPERATOR_TAG, home.tag()));
    return new Submission(
        deployment.applicationId(),
        recipe.options().getOrDefault(OptionNames.NAME, home.name()),
        recipe.options().getOrDefault("yarn.application.type", "Apache Flink"),
        deployment.revision().queue(),
        tags,
        deployment.priority(),
        deployment.revision().jobManager(),
        command(),
        environment(user, hadoopClassPath, files),
        files);
  }

  private String command() throws Refusal {
    SortedMap<String, Option> stored = new TreeMap<>();
    recipe.options().forEach((name, value) -> stored.put(name, new Option(value, name)));
    FlinkOptions options = new FlinkOptions(stored);
    JobManagerMemory memory = JobManagerMemory.of(options);
    List<String> words = new ArrayList<>();
    words.add("$JAVA_HOME/bin/java -Xmx" + memory.heap() + " -Xms" + memory.heap());
    if (memory.limitsOffHeap()) {
      words.add("-XX:MaxDirectMemorySize=" + memory.offHeap());
    }
    words.add("-XX:MaxMetaspaceSize=" + memory.metaspace());
    Stream.of("default-opts.all", "opts.all", "default-opts.jobmanager", "opts.jobmanager")
        .flatMap(name -> options.get("env.java." + name).stream())
        .forEach(option -> words.add(option.value().strip().replace('\n', ' ')));
    words.add("-XX:+IgnoreUnrecognizedVMOptions");
    words.add("-Dlog.file=<LOG_DIR>/jobmanager.log");
    words.add("-Dlog4j.configuration=file:" + Distribution.LOG_CONFIG);
    words.add("-Dlog4j.configurationFile=file:" + Distribution.LOG_CONFIG);
    words.add(ENTRY_POINT);
    memory.parts().forEach((name, bytes) -> words.add("-D " + name + "=" + bytes + "b"));
    words.add("1> <LOG_DIR>/jobmanager.out 2> <LOG_DIR>/jobmanager.err");
    return String.join(" ", words);
  }

  private Map<String, String> environment(
      String user, List<String> hadoopClassPath, SortedMap<String, Submission.File> files) {
    String classPath = classPath(files.keySet());
    int number = deployment.number();
    Map<String, String> environment = new TreeMap<>();
    environment.put("_APP_ID", deployment.applicationId());
    environment.put("_CLIENT_HOME_DIR", home.staging());
    environment.put("_FLINK_YARN_FILES", home.staging(number));
    environment.put("_FLINK_CLASSPATH", classPath);
    environment.put("_FLINK_DIST_JAR", descriptors(files, true));
    environment.put("_CLIENT_SHIP_FILES", descriptors(files, false));
    environment.put("FLINK_LIB_DIR", "./lib");
    environment.put("FLINK_OPT_DIR", "./opt");
    environment.put("HADOOP_USER_NAME", user);
    environment.put("FLINKYARN_ENTRY_CLASS", recipe.entryClass());
    environment.put("FLINKYARN_REPORTS", home.reports(number));
    environment.put("FLINKYARN_WORD", home.word(number));
    environment.put("FLINKYARN_STANDBY", Boolean.toString(deployment.warm()));
    environment.replaceAll((name, value) -> LaunchScript.variable(value));
    recipe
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

  private String classPath(Set<String> keys) {
    Set<String> system = new TreeSet<>(Set.of("."));
    Set<String> user = new TreeSet<>(Set.of(jarKey()));
    for (String key : keys) {
      if (key.matches("(usr)?lib/.*") && !key.equals(recipe.distJar())) {
        String entry = key.endsWith(".jar") ? key : key.substring(0, key.lastIndexOf('/'));
        (key.startsWith("lib/") ? system : user).add(entry);
      }
    }
    return Recipe.LAUNCHER
        + ":"
        + String.join(":", JarOrder.in(recipe.options()).arrange(system, user, recipe.distJar()));
  }

  /** How the JobManager learns which files its TaskManagers need. */
  private String descriptors(SortedMap<String, Submission.File> files, boolean ofDistJar) {
    return files.entrySet().stream()
        .filter(file -> file.getKey().equals(recipe.distJar()) == ofDistJar)
        .map(file -> descriptor(file.getKey(), file.getValue()))
        .collect(joining(";"));
  }

  private static String descriptor(String key, Submission.File file) {
    String path =
        UNSAFE_IN_DESCRIPTOR
            .matcher(file.entry().path())
            .replaceAll(
                found ->
                    found
                        .group()
                        .chars()
                        .mapToObj(c -> "\\\\u" + HexFormat.of().toHexDigits((char) c))
                        .collect(joining()));
    return "{'resourceKey':'%s','path':'%s','size':%s,'modificationTime':%s,'visibility':'%s',"
            .formatted(
                key,
                path,
                file.entry().size(),
                file.entry().modified(),
                file.shared() ? "PUBLIC" : "APPLICATION")
        + "'resourceType':'FILE'}";
  }

  /** On these Flink would run Python in place of the launcher, which takes the mark off again. */
  private static String escaped(String argument) {
    return argument.matches("(?s)-pym?|--python|--pyModule|flinkyarn-literal:.*")
        ? "flinkyarn-literal:" + argument
        : argument;
  }
}
