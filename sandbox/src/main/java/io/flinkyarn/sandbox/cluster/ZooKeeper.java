package io.flinkyarn.sandbox.cluster;

import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.process.Daemon;
import io.flinkyarn.sandbox.process.Folders;
import io.flinkyarn.sandbox.process.Logs;
import io.flinkyarn.sandbox.process.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The sandbox's ZooKeeper, which ends with the sandbox. */
public record ZooKeeper(String quorum) {

  /** Starts it, unless it runs. */
  public static synchronized ZooKeeper of(Sandbox sandbox) throws IOException {
    Path home = sandbox.folder().resolve("zookeeper");
    Daemon daemon = new Daemon(sandbox.folder(), "zookeeper");
    if (daemon.process().isEmpty()) {
      Folders.delete(home);
      Files.createDirectories(home.resolve("data"));
      daemon.start(
          Jvm.of(Jvm.OWN_JAVA, Jvm.currentHadoop())
              .args(
                  List.of(
                      "-Dzookeeper.admin.enableServer=false",
                      "io.flinkyarn.sandbox.hadoop.MiniZooKeeper",
                      home,
                      Ports.free())));
      daemon.awaitReady(() -> !Logs.read(home.resolve("ready")).isEmpty());
    }
    return new ZooKeeper(Files.readString(home.resolve("ready")));
  }
}
