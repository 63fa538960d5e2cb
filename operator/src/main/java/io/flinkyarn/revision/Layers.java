package io.flinkyarn.revision;

import static java.util.stream.Collectors.joining;

import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.Refusal;
import io.flinkyarn.flink.Distribution;
import io.flinkyarn.flink.FlinkOptions;
import io.flinkyarn.flink.Layer;
import io.flinkyarn.flink.Option;
import io.flinkyarn.flink.OptionNames;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Works out a job's Flink options from all who have a say in them. */
final class Layers {
  private static final String INTERVAL = "execution.checkpointing.interval";
  private static final String JVM_OPTIONS = "env.java.opts.all";
  private static final String BASE_JVM_OPTIONS = "env.java.default-opts.all";
  private static final String HDFS_CLOSE =
      "flink.hadoop.dfs.client.block.write.locateFollowingBlock.";

  private Layers() {}

  /** The layers of the operator's config are given lowest first. */
  static Choices resolve(
      Distribution distribution, List<Layer> config, FlinkApplicationSpec spec, Home home)
      throws Refusal {
    Layer manifest = Fields.layerOf(spec);
    FlinkOptions chosen = distribution.options().under(own(home));
    for (Layer layer : config) {
      chosen = layer.over(chosen);
    }
    chosen = manifest.over(chosen);
    FlinkOptions all = withModuleFlags(distribution.options(), gaps(chosen, home).under(chosen));
    return new Choices(
        distribution.dialect().legacyConfig() ? withoutBaseJvmOptions(all) : all,
        manifest.options());
  }

  /** Flink 1.18 has one option of JVM flags for each kind of process, where later ones have two. */
  private static FlinkOptions withoutBaseJvmOptions(FlinkOptions options) {
    FlinkOptions folded =
        options.without((name, option) -> name.startsWith("env.java.default-opts."));
    for (String process : List.of("all", "jobmanager", "taskmanager")) {
      Optional<Option> base = options.get("env.java.default-opts." + process);
      String name = "env.java.opts." + process;
      if (base.isPresent()) {
        Option own = options.get(name).orElse(base.get().withValue(""));
        folded = folded.with(name, own.withValue((base.get().value() + " " + own.value()).strip()));
      }
    }
    return folded;
  }

  /** The operator's own defaults, which beat the distribution's. */
  private static FlinkOptions own(Home home) {
    return FlinkOptions.NONE
        .with(OptionNames.NAME, byDefault(home.name()))
        .with("yarn.heartbeat.interval", byDefault("1"))
        // In milliseconds without a unit, which Flink takes only from 1.20 on.
        .with("yarn.heartbeat.container-request-interval", byDefault("200"))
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
}
