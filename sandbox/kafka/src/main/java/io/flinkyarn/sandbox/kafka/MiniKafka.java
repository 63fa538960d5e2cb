package io.flinkyarn.sandbox.kafka;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import kafka.Kafka;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;

/**
 * Runs a broker on loopback, and {@link Traffic} through it, until killed. Its one argument is a
 * folder, where the file {@code address} appears once the topics exist.
 */
public final class MiniKafka {
  private MiniKafka() {}

  public static void main(String[] args) throws Exception {
    // The broker's threads would keep a broken process alive.
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, e) -> {
          e.printStackTrace(System.err);
          Runtime.getRuntime().halt(1);
        });
    Path home = Path.of(args[0]).toAbsolutePath();
    Path settings = home.resolve("server.properties");
    String address = configure(settings, home.resolve("data"));
    String[] format = {
      "format", "--cluster-id=" + Uuid.randomUuid(), "--config", settings.toString()
    };
    if (StorageTool.execute(format, System.out) != 0) {
      throw new IOException("Could not format Kafka's storage in " + home);
    }
    new Thread(() -> Kafka.main(new String[] {settings.toString()}), "broker").start();
    new Traffic(address, home).run();
  }

  private static String configure(Path settings, Path data) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket clients = new ServerSocket(0, 1, loopback);
        ServerSocket quorum = new ServerSocket(0, 1, loopback)) {
      String broker = "127.0.0.1:" + clients.getLocalPort();
      String controller = "127.0.0.1:" + quorum.getLocalPort();
      Files.writeString(
          settings,
          """
          process.roles=broker,controller
          node.id=1
          listeners=PLAINTEXT://%s,CONTROLLER://%s
          controller.listener.names=CONTROLLER
          controller.quorum.voters=1@%s
          log.dirs=%s
          offsets.topic.num.partitions=1
          offsets.topic.replication.factor=1
          transaction.state.log.num.partitions=1
          transaction.state.log.replication.factor=1
          transaction.state.log.min.isr=1
          log.cleaner.dedupe.buffer.size=4194304
          """
              .formatted(broker, controller, controller, data));
      return broker;
    }
  }
}
