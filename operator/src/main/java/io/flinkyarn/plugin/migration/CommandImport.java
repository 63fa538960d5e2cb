package io.flinkyarn.plugin.migration;

import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.Workload;
import io.flinkyarn.flink.OptionNames;
import io.flinkyarn.plugin.migration.Flags.Meaning;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns one of Flink's command lines into manifests. */
public final class CommandImport {
  private static final Map<Meaning, String> OPTIONS =
      Map.of(
          Meaning.QUEUE,
          OptionNames.QUEUE,
          Meaning.NAME,
          OptionNames.NAME,
          Meaning.TYPE,
          "yarn.application.type",
          Meaning.NODE_LABEL,
          OptionNames.NODE_LABEL,
          Meaning.SLOTS,
          OptionNames.SLOTS,
          Meaning.PARALLELISM,
          OptionNames.PARALLELISM,
          Meaning.SAVEPOINT,
          OptionNames.RESTORE_PATH,
          Meaning.CLAIM_MODE,
          "execution.state-recovery.claim-mode",
          Meaning.PYTHON_PATH,
          "python.pythonpath",
          Meaning.APPLICATION_ID,
          "yarn.application.id");
  private static final Map<Meaning, String> LEFT_OUT =
      Map.of(
          Meaning.NAMESPACE,
          "The ZooKeeper namespace is left out: each deployment has its own, and state passes"
              + " on by savepoint or checkpoint",
          Meaning.FLINK_JAR,
          "The path of Flink's own jar is left out: flinkVersion picks the distribution",
          Meaning.SHARED_LIB,
          "The shared lib folder is left out: the operator shares each distribution through"
              + " YARN's public cache",
          Meaning.PYTHON_REQUIREMENTS,
          "The Python requirements are left out: install them in job.python.archive");

  private final Invocation command;
  private final Map<String, String> options = new TreeMap<>();

  private CommandImport(Invocation command) {
    this.command = command;
  }

  /** None if it is another command. The name replaces the one that the command suggests. */
  public static List<Draft> of(ShellScript.Command line, @Nullable String name) throws Refusal {
    Optional<Invocation> command = Invocation.of(line.words());
    if (command.isEmpty()) {
      return List.of();
    }
    List<Draft> drafts = new CommandImport(command.get()).drafts(name);
    String used = command.get().flags().values() + " " + command.get().rest();
    line.unknown().stream()
        .filter(used::contains)
        .forEach(
            text ->
                drafts
                    .get(drafts.size() - 1)
                    .note(
                        text
                            + " is the shell's to fill in, and stands as it was written; replace"
                            + " it"));
    return drafts;
  }

  private List<Draft> drafts(@Nullable String wanted) throws Refusal {
    gatherOptions();
    String sessionId = options.remove("yarn.application.id");
    String target =
        command.one(Meaning.TARGET).orElse(options.getOrDefault("execution.target", ""));
    options.remove("execution.target");
    String name =
        requireNonNullElse(
            wanted,
            options.getOrDefault(OptionNames.NAME, command.session() ? "session" : programName()));
    if (command.session() && sessionId != null) {
      return List.of(attached(name, sessionId));
    }

    List<Draft> drafts = new ArrayList<>();
    boolean inSession = sessionId != null || target.equals("yarn-session");
    Draft draft =
        new Draft(
            command.session()
                ? Workload.Kind.SESSION
                : inSession ? Workload.Kind.SESSION_JOB : Workload.Kind.APPLICATION,
            name);
    if (draft.kind() == Workload.Kind.SESSION_JOB) {
      draft.set("session", draft.name() + "-session");
      if (sessionId != null) {
        drafts.add(attached(draft.name() + "-session", sessionId));
      } else {
        draft.note("The command names no session; set session to a FlinkSessionCluster");
      }
    } else if (!command.session() && !target.matches("yarn-(cluster|per-job|application)")) {
      draft.note(
          (target.isEmpty()
                  ? "The command names no target"
                  : "The target " + target + " is not YARN")
              + "; this manifest gives the job a YARN application of its own");
    } else if (target.matches("yarn-(cluster|per-job)")) {
      draft.note(
          "main now runs in the JobManager, so local files that it reads must be in ship.files");
    }
    containers(draft);
    if (!command.session()) {
      program(draft);
    }
    files(draft);
    new OptionFields(draft, options).write();
    LEFT_OUT.entrySet().stream()
        .filter(each -> command.one(each.getKey()).isPresent())
        .map(Map.Entry::getValue)
        .sorted()
        .forEach(draft::note);
    drafts.add(draft);
    return drafts;
  }

  /** As in Flink, a flag beats the option that it stands for. */
  private void gatherOptions() {
    for (String property : command.all(Meaning.PROPERTY)) {
      String[] pair = property.split("=", 2);
      options.put(OptionNames.newest(pair[0]), pair.length == 2 ? pair[1] : "true");
    }
    OPTIONS.forEach(
        (flag, option) -> command.one(flag).ifPresent(value -> options.put(option, value)));
    // These two flags count in megabytes, where the options count in bytes.
    Map.of(
            Meaning.JOB_MANAGER_MEMORY,
            OptionNames.JOBMANAGER_MEMORY,
            Meaning.TASK_MANAGER_MEMORY,
            OptionNames.TASKMANAGER_MEMORY)
        .forEach(
            (flag, option) ->
                command
                    .one(flag)
                    .ifPresent(
                        size -> options.put(option, size.matches("[0-9]+") ? size + "m" : size)));
    command
        .one(Meaning.DROP_STATE)
        .ifPresent(present -> options.put(OptionNames.DROP_STATE, "true"));
  }

  private static Draft attached(String name, String applicationId) {
    Draft session = new Draft(Workload.Kind.SESSION, name);
    session.set("attach", applicationId);
    return session;
  }

  private String programName() {
    return Stream.of(Meaning.JAR, Meaning.PYTHON, Meaning.PYTHON_MODULE)
        .flatMap(flag -> command.one(flag).stream())
        .findFirst()
        .or(() -> command.rest().stream().findFirst())
        .orElse("job")
        .replaceFirst(".*/", "")
        .replaceFirst("(-[0-9].*)?\\.(jar|py)$", "");
  }

  /**
   * Flink has ignored the number of containers since 1.5; before, it gave a job all their slots.
   */
  private void containers(Draft draft) {
    Optional<Integer> count =
        command
            .one(Meaning.CONTAINERS)
            .filter(text -> text.matches("[0-9]{1,4}"))
            .map(Integer::valueOf);
    String slots = options.getOrDefault(OptionNames.SLOTS, "1");
    if (count.isPresent() && command.session()) {
      draft.set("minTaskManagers", count.get());
    } else if (count.isPresent()
        && !options.containsKey(OptionNames.PARALLELISM)
        && slots.matches("[0-9]{1,4}")) {
      options.put(OptionNames.PARALLELISM, String.valueOf(count.get() * Integer.parseInt(slots)));
      draft.note(
          "job.parallelism is the number of containers times their slots; check it against the"
              + " running job");
    } else if (command.one(Meaning.CONTAINERS).isPresent()) {
      draft.note("The number of containers is left out: parallelism and slots decide it");
    }
  }

  private void program(Draft draft) throws Refusal {
    List<String> args = new ArrayList<>(command.rest());
    if (command.one(Meaning.PYTHON).or(() -> command.one(Meaning.PYTHON_MODULE)).isPresent()) {
      python(draft);
    } else if (command.one(Meaning.JAR).isEmpty() && args.isEmpty()) {
      throw new Refusal("the command names no jar");
    } else {
      draft.set(
          "job.jarURI",
          draft.uri(command.one(Meaning.JAR).orElseGet(() -> args.remove(0)), "The jar"));
      command.one(Meaning.CLASS).ifPresent(name -> draft.set("job.entryClass", name));
    }
    args.addAll(0, command.all(Meaning.ARGUMENT));
    args.forEach(draft::argument);
  }

  private void python(Draft draft) {
    command
        .one(Meaning.PYTHON)
        .ifPresent(script -> draft.set("job.python.script", draft.uri(script, "The script")));
    command.one(Meaning.PYTHON_MODULE).ifPresent(module -> draft.set("job.python.module", module));
    command
        .listed(Meaning.PYTHON_FILES)
        .forEach(file -> draft.add("job.python.files", draft.uri(file, "The Python file")));
    command.one(Meaning.JAR).ifPresent(jar -> draft.add("ship.jars", draft.uri(jar, "The jar")));
    String executable = command.one(Meaning.PYTHON_EXECUTABLE).orElse("");
    for (String archive : command.listed(Meaning.PYTHON_ARCHIVES)) {
      String folder = archive.replaceFirst(".*[#/]", "") + "/";
      if (executable.startsWith(folder) && !draft.has("job.python.archive")) {
        draft.set("job.python.archive", draft.uri(archive.replaceFirst("#.*", ""), "The archive"));
        executable = executable.substring(folder.length());
      } else {
        draft.add("ship.archives", draft.uri(archive, "The archive"));
      }
    }
    if (!executable.isEmpty()) {
      draft.set("job.python.executable", executable);
    }
  }

  private void files(Draft draft) {
    List<String> plain =
        Stream.concat(command.all(Meaning.SHIP).stream(), command.listed(Meaning.FILES).stream())
            .toList();
    plain.forEach(file -> draft.add("ship.files", draft.uri(file, "The shipped file")));
    Stream.concat(command.all(Meaning.CLASSPATH).stream(), command.listed(Meaning.LIBJARS).stream())
        .forEach(jar -> draft.add("ship.jars", draft.uri(jar, "The library")));
    for (String archive : command.listed(Meaning.SHIP_ARCHIVES)) {
      if (draft.kind() == Workload.Kind.SESSION_JOB) {
        draft.note("The archive " + archive + " is left out: only the session can ship one");
      } else {
        draft.add("ship.archives", draft.uri(archive, "The archive"));
      }
    }
  }
}
