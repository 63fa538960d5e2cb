package io.flinkyarn.revision;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.config.ClusterConfig;
import io.flinkyarn.flink.Option;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Ships a cluster's Hive settings. Their folder is on the class path, where a Hive catalog looks
 * for them.
 */
final class HiveConf {
  private HiveConf() {}

  static void add(ClusterConfig cluster, Downloads downloads, Cargo cargo)
      throws Refusal, IOException {
    Path folder = cluster.hiveConfDir();
    if (folder == null) {
      return;
    }
    Option origin = new Option(folder.toString(), "the cluster's hiveConfDir");
    // Such a folder often has copies of Hadoop's files, which must not hide the nodes' own.
    for (String name : List.of("hive-site.xml", "hivemetastore-site.xml")) {
      if (name.equals("hive-site.xml") || Files.exists(folder.resolve(name))) {
        Source file =
            new LocalSource(origin, folder.resolve(name).toString(), List.of(Path.of("/")));
        cargo.add(
            "hive-conf/" + name,
            new Cargo.Item(origin.source(), downloads.fetch(file, null), null));
      }
    }
  }
}
