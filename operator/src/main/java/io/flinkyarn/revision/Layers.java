package io.flinkyarn.revision;

import static java.util.stream.Collectors.joining;

import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.Refusal;
import io.flinkyarn.flink.FlinkOptions;
import io.flinkyarn.flink.Layer;
import io.flinkyarn.flink.Option;
import io.flinkyarn.flink.OptionNames;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Works out a job's Flink options from all who have a say in them. */
final class Layers {
  private static final String INTERVAL = "execution.checkpointing.interval";
  private static final String JVM_OPTIONS = "env.java.opts.all";
  private static final String BASE_JVM_OPTIONS = "env.java.default-opts.all";
  private static final String HDFS_CLOSE =
      "flink.hadoop.dfs.client.block.write.locateFollowingBlock.";

  private Layers() {}

  static FlinkOptions resolve(
      FlinkOptions distribution, Layer defaults, FlinkApplicationSpec spec, Home home)
      throws Refusal {
    Map<String, Object> written = spec.flinkConfiguration();
    Layer manifest =
        Layer.of(
            written == null ? FlinkOptions.NONE : FlinkOptions.of("flinkConfiguration", written),
            fields(spec));
    FlinkOptions chosen = manifest.over(defaults.over(distribution.under(own(home))));
    return withModuleFlags(distribution, gaps(chosen, home).under(chosen));
  }

  /** The operator's own defaults, which beat the distribution's. */
  private static FlinkOptions own(Home home) {
    return FlinkOptions.NONE
        .with(OptionNames.NAME, byDefault(home.name()))
        .with("yarn.heartbeat.interval", byDefault("1"))
        .with("yarn.heartbeat.container-request-interval", byDefault("200ms"))
        // REST answers are cached for this long.
        .with("web.refresh-interval", byDefault("250"))
        // As with `flink run`, execute() returns when the job has ended.
        .with("execution.attached", byDefault("true"));
  }

  /** What every job needs, for where nobody has said. */
  private static FlinkOptions gaps(FlinkOptions chosen, Home home) {
    FlinkOptions gaps =
        FlinkOptions.NONE
            .with(OptionNames.CHECKPOINT_DIR, byDefault(home.checkpoints()))
            .with(OptionNames.SAVEPOINT_DIR, byDefault(home.savepoints()));
    if (chosen.get("execution.runtime-mode").filter(mode -> mode.is("BATCH")).isEmpty()) {
      gaps = gaps.with(INTERVAL, byDefault("1min"));
    }
    // The first TaskManager then starts while main() runs. A higher floor would hold TaskManagers
    // for ever that a job with a lower parallelism in its code never uses.
    if (chosen.byName().keySet().stream()
        .noneMatch(name -> name.matches("slotmanager\\.(number-of-slots|m..-total|redundant).*"))) {
      gaps = gaps.with("slotmanager.number-of-slots.min", byDefault("1"));
    }
    // Closing a file often overtakes the DataNode's report of its block, and HDFS then sleeps
    // 400 ms. The delay doubles with each try, so a shorter one needs more of them.
    if (chosen.byName().keySet().stream().noneMatch(name -> name.startsWith(HDFS_CLOSE))) {
      gaps =
          gaps.with(HDFS_CLOSE + "initial.delay.ms", byDefault("5"))
              .with(HDFS_CLOSE + "retries", byDefault("16"));
    }
    return gaps;
  }

  /** Flink fails on Java 17 without these flags, and they share an option with a job's own. */
  private static FlinkOptions withModuleFlags(FlinkOptions distribution, FlinkOptions options) {
    Optional<Option> shipped = distribution.get(JVM_OPTIONS);
    if (shipped.isEmpty() || shipped.equals(options.get(JVM_OPTIONS))) {
      return options;
    }
    String flags =
        Arrays.stream(shipped.get().value().split("\\s+"))
            .filter(flag -> flag.matches("--add-(opens|exports)=[\\w./=,-]+"))
            .collect(joining(" "));
    String base = options.get(BASE_JVM_OPTIONS).map(Option::value).orElse("");
    return flags.isEmpty()
        ? options
        : options.with(BASE_JVM_OPTIONS, shipped.get().withValue((flags + " " + base).strip()));
  }

  private static Option byDefault(String value) {
    return new Option(value, "the operator's default");
  }

  /** The manifest's fields, each as the Flink option that it stands for. */
  private static FlinkOptions fields(FlinkApplicationSpec spec) throws Refusal {
    Fields fields = new Fields();
    var yarn = spec.yarn();
    if (yarn != null) {
      fields.put(OptionNames.QUEUE, "yarn.queue", yarn.queue());
      fields.put(OptionNames.NAME, "yarn.name", yarn.name());
      fields.put(OptionNames.PRIORITY, "yarn.priority", yarn.priority());
      List<String> tags = yarn.tags();
      fields.put(OptionNames.TAGS, "yarn.tags", tags == null ? null : Tags.joined(tags));
    }
    var jobManager = spec.jobManager();
    if (jobManager != null) {
      fields.putMemory(OptionNames.JOBMANAGER_MEMORY, "jobManager.memory", jobManager.memory());
      fields.put(OptionNames.JOBMANAGER_CORES, "jobManager.cpu", jobManager.cpu());
    }
    var taskManager = spec.taskManager();
    if (taskManager != null) {
      fields.putMemory(OptionNames.TASKMANAGER_MEMORY, "taskManager.memory", taskManager.memory());
      fields.put(OptionNames.TASKMANAGER_CORES, "taskManager.cpu", taskManager.cpu());
      fields.put(OptionNames.SLOTS, "taskManager.slots", taskManager.slots());
    }
    fields.put(OptionNames.PARALLELISM, "job.parallelism", spec.job().parallelism());
    fields.put(
        OptionNames.DROP_STATE, "job.allowNonRestoredState", spec.job().allowNonRestoredState());
    return new FlinkOptions(fields.options);
  }

  private static final class Fields {
    private final SortedMap<String, Option> options = new TreeMap<>();

    void put(String name, String field, @Nullable Object value) {
      if (value != null) {
        options.put(name, new Option(value.toString(), field));
      }
    }

    void putMemory(String name, String field, @Nullable String size) throws Refusal {
      if (size != null) {
        options.put(name, Layer.memory(new Option(size, field)));
      }
    }
  }
}
