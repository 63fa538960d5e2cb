package io.flinkyarn.sandbox.hadoop;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.curator.test.InstanceSpec;
import org.apache.curator.test.TestingServer;

/**
 * Runs ZooKeeper on loopback until killed. Its arguments are a folder and a port; it adds the file
 * {@code ready}.
 */
public final class MiniZooKeeper {

  private static final int TICK_MILLIS = 500;

  private MiniZooKeeper() {}

  public static void main(String[] args) throws Exception {
    Path home = Path.of(args[0]);
    String loopback = "127.0.0.1";
    var spec =
        new InstanceSpec(
            home.resolve("data").toFile(),
            Integer.parseInt(args[1]),
            1,
            2,
            false,
            -1,
            TICK_MILLIS,
            -1,
            Map.of("clientPortAddress", loopback),
            loopback);
    try (var server = new TestingServer(spec, true)) {
      Files.writeString(home.resolve("ready"), server.getConnectString());
      Thread.currentThread().join();
    }
  }
}
