package io.flinkyarn.sandbox.hive;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.hive.conf.HiveConf;
import org.apache.hadoop.hive.metastore.HiveMetaStore;
import org.apache.hadoop.hive.metastore.api.ThriftHiveMetastore;
import org.apache.thrift.server.TThreadPoolServer;
import org.apache.thrift.transport.TServerSocket;

/** Hive's metastore on Derby. Hive's own main would listen on every address. */
public final class MiniMetastore {
  private MiniMetastore() {}

  /**
   * The argument is an empty folder, which gets the clients' {@code hive-site.xml} when all is
   * ready.
   */
  public static void main(String[] args) throws Exception {
    Path home = Path.of(args[0]);
    HiveConf conf = new HiveConf();
    conf.set(
        "javax.jdo.option.ConnectionURL",
        "jdbc:derby:;databaseName=" + home.resolve("derby") + ";create=true");
    conf.set("datanucleus.connectionPoolingType", "None");
    conf.set("datanucleus.schema.autoCreateAll", "true");
    conf.set("hive.metastore.schema.verification", "false");
    conf.set("hive.metastore.warehouse.dir", home.resolve("warehouse").toUri().toString());
    var handler = HiveMetaStore.newRetryingHMSHandler("metastore", conf, false);

    var socket = new TServerSocket(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    Path draft =
        Files.writeString(
            home.resolve("draft"),
            "<configuration><property><name>hive.metastore.uris</name><value>thrift://127.0.0.1:%d</value></property></configuration>"
                .formatted(socket.getServerSocket().getLocalPort()));
    Files.move(draft, home.resolve("hive-site.xml"));
    new TThreadPoolServer(
            new TThreadPoolServer.Args(socket)
                .processor(new ThriftHiveMetastore.Processor<>(handler)))
        .serve();
  }
}
