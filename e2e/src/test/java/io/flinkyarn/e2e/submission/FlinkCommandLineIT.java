package io.flinkyarn.e2e.submission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.flink.options.Option;
import io.flinkyarn.flink.options.OptionNames;
import io.flinkyarn.plugin.migration.ScriptImport;
import io.flinkyarn.plugin.migration.ShellScript;
import io.flinkyarn.sandbox.tools.Flink;
import io.flinkyarn.submission.revision.OfflineReview;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** On generated command lines, import gives the job what Flink's own client gives it. */
@Tag("core")
class FlinkCommandLineIT {
  private static final List<String> TARGETS =
      List.of(
          "-m yarn-cluster",
          "-t yarn-per-job",
          "--target=yarn-application",
          "-t yarn-application -m yarn-cluster",
          "-d");

  /** N stands for a number. */
  private static final List<String> FLAGS =
      List.of(
          "-yqu qN",
          "--yarnqueue qN",
          "-ynm nN",
          "--yarnname=nN",
          "-ynl lN",
          "-ys N",
          "-yjm N024",
          "-ytm Ng",
          "-ytm N000m",
          "-yat tN",
          "-p N",
          "-pN",
          "--parallelism N",
          "--paral=N",
          "-c a.CN",
          "--class a.CN",
          "-s hdfs:///sN",
          "-n",
          "-d",
          "-sae",
          "-Dyarn.application.queue=dN",
          "-D yarn.application.name=dN",
          "-Dparallelism.default=N",
          "-Dk=a=N",
          "-Dk=N",
          "-Dtaskmanager.memory.process.size=Ng",
          "-Dstate.backend=bN",
          "-Dstate.backend.type=tN",
          "-yD taskmanager.numberOfTaskSlots=N",
          "-yDyarn.application.queue=yN",
          "-yD k=yN",
          "-yD parallelism.default=N",
          "-yD jobmanager.memory.process.size=Ng");

  private static final List<String> ARGUMENTS =
      List.of("", "-p 9", "--day N -Dk=z", "-- -yqu z", "a b");
  private static final List<String> COMPARED =
      List.of(
          OptionNames.QUEUE,
          OptionNames.NAME,
          OptionNames.NODE_LABEL,
          OptionNames.SLOTS,
          OptionNames.PARALLELISM,
          OptionNames.JOBMANAGER_MEMORY,
          OptionNames.TASKMANAGER_MEMORY,
          OptionNames.RESTORE_PATH,
          "yarn.application.type",
          "state.backend.type",
          "k");

  @ParameterizedTest
  @EnumSource
  void importReadsFlagsAsFlinkDoes(Flink flink, @TempDir Path conf) throws Exception {
    ClassLoader own = Thread.currentThread().getContextClassLoader();
    try (FlinkClasses classes = new FlinkClasses(flink)) {
      Thread.currentThread().setContextClassLoader(classes.loader());
      for (int seed = 0; seed < 1000; seed++) {
        List<String> words = commandLine(new Random(seed));
        Map<String, Object> expected = readByFlink(classes, conf, words);
        String command = "flink run " + String.join(" ", words);
        // Flink takes the first word that is none of its flags for the jar, and then fails.
        if (expected.get("jar").toString().startsWith("-")) {
          assertThatThrownBy(() -> imported(words), command).hasMessageContaining("is no flag");
        } else {
          assertThat(imported(words)).as(command).isEqualTo(expected);
        }
      }
    } finally {
      Thread.currentThread().setContextClassLoader(own);
    }
  }

  private static List<String> commandLine(Random random) {
    List<String> parts = new ArrayList<>(List.of(TARGETS.get(random.nextInt(TARGETS.size()))));
    random.ints(random.nextInt(8), 0, FLAGS.size()).forEach(i -> parts.add(FLAGS.get(i)));
    Collections.shuffle(parts, random);
    parts.addAll(List.of("hdfs:///a.jar", ARGUMENTS.get(random.nextInt(ARGUMENTS.size()))));
    parts.replaceAll(part -> part.replace("N", String.valueOf(1 + random.nextInt(8))));
    return List.of(String.join(" ", parts).strip().split(" "));
  }

  private static Map<String, Object> imported(List<String> words) throws Exception {
    List<String> command = new ArrayList<>(List.of("flink", "run"));
    command.addAll(words);
    String yaml = ScriptImport.of(List.of(ShellScript.Command.of(command)), null).get(0).yaml();
    FlinkApplication manifest =
        new KubernetesSerialization().unmarshal(yaml, FlinkApplication.class);
    JobSpec job = manifest.getSpec().job();
    Map<String, String> options = OfflineReview.options(manifest).values();
    options.put(OptionNames.RESTORE_PATH, job.initialSavepointPath());
    return reading(options, job.jarURI(), job.entryClass(), job.arguments());
  }

  private static Map<String, Object> readByFlink(FlinkClasses flink, Path conf, List<String> words)
      throws Exception {
    // By default Flink looks in /tmp for a session that this user once started, and targets that.
    Object none =
        flink.call(
            "configuration.Configuration",
            "fromMap",
            Map.of("yarn.properties-file.location", conf.toString()));
    Object parsers =
        flink.call("client.cli.CliFrontend", "loadCustomCommandLines", none, conf.toString());
    Object client = flink.create("client.cli.CliFrontend", none, parsers);
    Object line =
        FlinkClasses.invoke(
            client,
            "getCommandLine",
            flink.call("client.cli.CliFrontendParser", "getRunCommandOptions"),
            words.toArray(String[]::new),
            true);
    Object program = flink.call("client.cli.ProgramOptions", "create", line);
    Object active = FlinkClasses.invoke(client, "validateAndGetActiveCommandLine", line);
    Object effective;
    try {
      effective =
          FlinkClasses.invoke(
              client, "getEffectiveConfiguration", active, line, program, List.of());
    } catch (NoSuchMethodException flink2) {
      effective = FlinkClasses.invoke(client, "getEffectiveConfiguration", active, line);
      FlinkClasses.invoke(client, "updateEffectiveConfiguration", effective, program, List.of());
    }
    Map<?, ?> written = (Map<?, ?>) FlinkClasses.get(effective, "toMap");
    Map<String, String> options = new TreeMap<>();
    written
        .keySet()
        .forEach(
            key -> {
              String newest = OptionNames.newest((String) key);
              OptionNames.all(newest).stream()
                  .filter(written::containsKey)
                  .findFirst()
                  .ifPresent(name -> options.put(newest, (String) written.get(name)));
            });
    return reading(
        options,
        (String) FlinkClasses.get(program, "getJarFilePath"),
        (String) FlinkClasses.get(program, "getEntryPointClassName"),
        List.of((String[]) FlinkClasses.get(program, "getProgramArgs")));
  }

  private static Map<String, Object> reading(
      Map<String, String> options, String jar, String entryClass, List<String> args)
      throws Exception {
    Map<String, Object> reading =
        new TreeMap<>(Map.of("jar", jar, "class", String.valueOf(entryClass), "args", args));
    reading.put("drops state", Boolean.parseBoolean(options.get(OptionNames.DROP_STATE)));
    for (String name : COMPARED) {
      String value = options.get(name);
      reading.put(
          name, value != null && name.endsWith(".size") ? new Option(value, name).bytes() : value);
    }
    return reading;
  }
}
