package io.flinkyarn.config;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.flink.Distribution;
import io.flinkyarn.flink.FlinkVersion;
import io.flinkyarn.flink.Setting;
import io.flinkyarn.flink.SettingsFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the operator's config file. */
final class ConfigFile {
  /** It ends up in containers' environments, which the JVM reads as ASCII in many locales. */
  private static final Pattern STATE_DIR =
      Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*://[\\w.:@-]*)?/+[\\w.@+=-][\\w.@+=/-]*");

  private final Path folder;

  private ConfigFile(Path folder) {
    this.folder = folder;
  }

  static OperatorConfig read(Path file) throws Refusal {
    Setting root =
        SettingsFile.read(file)
            .yaml()
            .orElseThrow(
                () -> new Refusal(file + " is empty; it needs clusters and distributions"));
    root.allowOnly("clusters", "distributions", "namespaces", "defaults");
    ConfigFile reader = new ConfigFile(requireNonNull(file.toAbsolutePath().getParent()));
    Map<String, ClusterConfig> clusters = reader.clusters(root.require("clusters"));
    Distributions distributions = reader.distributions(root.require("distributions"));
    return new OperatorConfig(
        clusters,
        distributions,
        reader.namespaces(root.find("namespaces"), clusters.keySet()),
        ConfigDefaults.read(root, clusters.keySet(), distributions));
  }

  private Map<String, ClusterConfig> clusters(Setting section) throws Refusal {
    Map<String, ClusterConfig> clusters = new LinkedHashMap<>();
    for (Map.Entry<String, Setting> entry : atLeastOne(section).entrySet()) {
      Setting cluster = entry.getValue();
      if (!entry.getKey().matches("[A-Za-z0-9][\\w.-]{0,62}")) {
        throw cluster.refusal("must be named with up to 63 letters, digits, dots, - and _");
      }
      cluster.allowOnly("hadoopConfDir", "stateDir", "launchesPerMinute");
      Optional<Setting> rate = cluster.find("launchesPerMinute");
      clusters.put(
          entry.getKey(),
          new ClusterConfig(
              entry.getKey(),
              Folders.hadoopConf(cluster.require("hadoopConfDir").option(), folder),
              stateDir(cluster.find("stateDir")),
              rate.isPresent()
                  ? rate.get().option().count(100_000)
                  : ClusterConfig.LAUNCHES_PER_MINUTE,
              cluster.source()));
    }
    return clusters;
  }

  private static @Nullable String stateDir(Optional<Setting> setting) throws Refusal {
    if (setting.isEmpty()) {
      return null;
    }
    String text = setting.get().text();
    if (!STATE_DIR.matcher(text).matches() || text.matches("(?i)file:.*|.*/\\.\\.?(/.*)?")) {
      throw setting
          .get()
          .option()
          .mustBe(
              "an absolute folder on a file system that all nodes share, such as"
                  + " hdfs:///flink-yarn, spelled with ASCII letters, digits and . _ - @ + =");
    }
    return text;
  }

  private Distributions distributions(Setting section) throws Refusal {
    Map<FlinkVersion, Distribution> byKey = new LinkedHashMap<>();
    for (Map.Entry<String, Setting> entry : atLeastOne(section).entrySet()) {
      Setting home = entry.getValue();
      FlinkVersion key =
          FlinkVersion.parse(entry.getKey())
              .orElseThrow(() -> home.refusal("must be a Flink version, such as 2.3 or 2.3.0"));
      Distribution distribution = Folders.distribution(home.option(), folder);
      if (!key.covers(distribution.version())) {
        throw home.refusal(
            "names %s, which is Flink %s; correct the key or the folder"
                .formatted(distribution.home(), distribution.version()));
      }
      if (byKey.put(key, distribution) != null) {
        throw home.refusal("lists Flink " + key + " a second time; keep one");
      }
    }
    return new Distributions(byKey);
  }

  private Map<String, Policy> namespaces(Optional<Setting> section, Set<String> clusters)
      throws Refusal {
    if (section.isEmpty()) {
      return Map.of(OperatorConfig.ANY, Policy.OPEN);
    }
    Map<String, Policy> policies = new HashMap<>();
    for (Map.Entry<String, Setting> entry : atLeastOne(section.get()).entrySet()) {
      if (!entry.getKey().matches("\\*|[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?")) {
        throw entry.getValue().refusal("must be the name of one namespace, or \"*\" for the rest");
      }
      policies.put(entry.getKey(), policy(entry.getValue(), clusters));
    }
    return policies;
  }

  private Policy policy(Setting policy, Set<String> clusters) throws Refusal {
    policy.allowOnly("clusters", "queues", "localPaths");
    for (Setting cluster : elements(policy.find("clusters"))) {
      if (!cluster.text().equals(OperatorConfig.ANY) && !clusters.contains(cluster.text())) {
        throw cluster.option().mustBe("one of the clusters: " + String.join(", ", clusters));
      }
    }
    List<Path> localPaths = new ArrayList<>();
    for (Setting path : elements(policy.find("localPaths"))) {
      localPaths.add(Folders.existing(path.option(), folder));
    }
    return new Policy(
        allowList(policy.find("clusters")), allowList(policy.find("queues")), localPaths);
  }

  private static @Nullable List<String> allowList(Optional<Setting> list) throws Refusal {
    List<String> names = new ArrayList<>();
    for (Setting name : elements(list)) {
      if (name.text().contains("*") && !name.text().equals(OperatorConfig.ANY)) {
        throw name.option().mustBe("a whole name, or \"*\" alone");
      }
      names.add(name.text());
    }
    return list.isEmpty() || names.contains(OperatorConfig.ANY) ? null : names;
  }

  private static List<Setting> elements(Optional<Setting> list) throws Refusal {
    return list.isPresent() ? list.get().list() : List.of();
  }

  private static Map<String, Setting> atLeastOne(Setting section) throws Refusal {
    Map<String, Setting> entries = section.map();
    if (entries.isEmpty()) {
      throw section.refusal("must have at least one entry");
    }
    return entries;
  }
}
