package io.flinkyarn.plugin.migration;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The flags of {@code flink run} and {@code yarn-session.sh}, from Flink 1.4 to 2.3 and of the
 * Blink fork.
 */
final class Flags {

  /** What a flag says. */
  enum Meaning {
    CLASS,
    JAR,
    CLASSPATH,
    PARALLELISM,
    SAVEPOINT,
    CLAIM_MODE,
    TARGET,
    PROPERTY,
    ARGUMENT,
    QUEUE,
    NAME,
    TYPE,
    NODE_LABEL,
    JOB_MANAGER_MEMORY,
    TASK_MANAGER_MEMORY,
    SLOTS,
    CONTAINERS,
    APPLICATION_ID,
    NAMESPACE,
    FLINK_JAR,
    SHIP,
    SHIP_ARCHIVES,
    SHARED_LIB,
    FILES,
    LIBJARS,
    PYTHON,
    PYTHON_MODULE,
    PYTHON_FILES,
    PYTHON_ARCHIVES,
    PYTHON_EXECUTABLE,
    PYTHON_REQUIREMENTS,
    PYTHON_PATH,
    DROP_STATE,
    /** It concerns only the client, which no longer exists. */
    NOTHING;

    boolean takesValue() {
      return this != DROP_STATE && this != NOTHING;
    }
  }

  private static final Map<String, Meaning> RUN = new HashMap<>();
  private static final Map<String, Meaning> SESSION = new HashMap<>();

  static {
    run(Meaning.CLASS, "-c", "--class");
    run(Meaning.JAR, "-j", "--jarfile");
    run(Meaning.CLASSPATH, "-C", "--classpath");
    run(Meaning.PARALLELISM, "-p", "--parallelism");
    run(Meaning.SAVEPOINT, "-s", "--fromSavepoint");
    run(Meaning.DROP_STATE, "-n", "--allowNonRestoredState");
    run(Meaning.CLAIM_MODE, "-rm", "--restoreMode", "-cm", "--claimMode");
    run(Meaning.TARGET, "-m", "--jobmanager", "-t", "--target", "-e", "--executor");
    run(Meaning.PROPERTY, "-D");
    run(Meaning.ARGUMENT, "-a", "--arguments");
    run(Meaning.NAMESPACE, "-z", "--zookeeperNamespace");
    run(Meaning.FILES, "--files");
    run(Meaning.LIBJARS, "--libjars");
    run(Meaning.SHIP_ARCHIVES, "-ta");
    run(Meaning.SHARED_LIB, "-sl");
    run(Meaning.PYTHON, "-py", "--python");
    run(Meaning.PYTHON_MODULE, "-pym", "--pyModule");
    run(Meaning.PYTHON_FILES, "-pyfs", "--pyFiles");
    run(Meaning.PYTHON_ARCHIVES, "-pyarch", "--pyArchives");
    run(
        Meaning.PYTHON_EXECUTABLE,
        "-pyexec",
        "--pyExecutable",
        "-pyclientexec",
        "--pyClientExecutable");
    run(Meaning.PYTHON_REQUIREMENTS, "-pyreq", "--pyRequirements");
    run(Meaning.PYTHON_PATH, "-pypath", "--pyPythonPath");
    run(
        Meaning.NOTHING,
        "-d",
        "--detached",
        "-q",
        "--sysoutLogging",
        "-sae",
        "--shutdownOnAttachedExit",
        "-v",
        "--verbose");

    yarn(Meaning.QUEUE, "qu", "queue");
    yarn(Meaning.NAME, "nm", "name");
    yarn(Meaning.TYPE, "at", "applicationType");
    yarn(Meaning.NODE_LABEL, "nl", "nodeLabel");
    yarn(Meaning.JOB_MANAGER_MEMORY, "jm", "jobManagerMemory");
    yarn(Meaning.TASK_MANAGER_MEMORY, "tm", "taskManagerMemory");
    yarn(Meaning.SLOTS, "s", "slots");
    yarn(Meaning.CONTAINERS, "n", "container");
    yarn(Meaning.SHIP, "t", "ship");
    yarn(Meaning.SHIP_ARCHIVES, "ta", "shipArchives");
    yarn(Meaning.SHARED_LIB, "sl", "sharedLib");
    yarn(Meaning.NAMESPACE, "z", "zookeeperNamespace");
    yarn(Meaning.APPLICATION_ID, "id", "applicationId");
    yarn(Meaning.FLINK_JAR, "j", "jar");
    yarn(Meaning.PROPERTY, "D", "D");
    yarn(Meaning.NOTHING, "d", "detached");
    yarn(Meaning.NOTHING, "st", "streaming");
    yarn(Meaning.NOTHING, "q", "query");
    SESSION.putAll(Map.of("--files", Meaning.FILES, "--libjars", Meaning.LIBJARS));
  }

  private Flags() {}

  static Optional<Meaning> of(String flag, boolean session) {
    return Optional.ofNullable((session ? SESSION : RUN).get(flag));
  }

  private static void run(Meaning meaning, String... spellings) {
    Arrays.stream(spellings).forEach(spelling -> RUN.put(spelling, meaning));
  }

  /** {@code flink run} has each of the session's flags, with a y or yarn in front. */
  private static void yarn(Meaning meaning, String brief, String full) {
    SESSION.putAll(Map.of("-" + brief, meaning, "--" + full, meaning));
    run(meaning, "-y" + brief, "--yarn" + full);
  }
}
