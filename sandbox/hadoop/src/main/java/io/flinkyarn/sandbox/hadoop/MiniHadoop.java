package io.flinkyarn.sandbox.hadoop;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/**
 * Runs HDFS and YARN until killed. Its one argument is a folder, whose {@code lib} holds the jars
 * for containers. It adds {@code conf}, the links {@code container-logs} and {@code nm-local}, and
 * last the file {@code ready}.
 */
public final class MiniHadoop {
  private MiniHadoop() {}

  public static void main(String[] args) {
    Runtime.getRuntime().addShutdownHook(new Thread(MiniHadoop::killContainers));
    try {
      start(Path.of(args[0]));
      Thread.currentThread().join();
    } catch (Exception | LinkageError e) {
      // The threads of a half-started cluster would keep the process alive.
      e.printStackTrace(System.err);
      System.exit(1);
    }
  }

  private static void start(Path home) throws Exception {
    System.setProperty("test.build.data", home.toString());
    MiniDFSCluster hdfs =
        new MiniDFSCluster.Builder(
                withSettings(new HdfsConfiguration()), home.resolve("hdfs").toFile())
            .build();
    hdfs.waitActive();

    Configuration settings = withSettings(new YarnConfiguration());
    settings.set("fs.defaultFS", hdfs.getURI().toString());
    MiniYARNCluster yarn = new MiniYARNCluster("yarn", 1, 1, 1);
    yarn.init(settings);
    yarn.start();
    if (!yarn.waitForNodeManagersToConnect(60_000)) {
      throw new IOException("The NodeManager did not register within a minute");
    }

    writeClientConf(home, hdfs, yarn.getResourceManager().getConfig());
    Configuration node = yarn.getNodeManager(0).getConfig();
    Files.createSymbolicLink(
        home.resolve("container-logs"), Path.of(node.get(YarnConfiguration.NM_LOG_DIRS)));
    Files.createSymbolicLink(
        home.resolve("nm-local"), Path.of(node.get(YarnConfiguration.NM_LOCAL_DIRS)));
    Files.createFile(home.resolve("ready"));
  }

  private static Configuration withSettings(Configuration conf) throws IOException {
    Properties settings = new Properties();
    try (InputStream in = MiniHadoop.class.getResourceAsStream("/cluster.properties")) {
      settings.load(in);
    }
    settings.stringPropertyNames().forEach(key -> conf.set(key, settings.getProperty(key)));
    return conf;
  }

  /** The clusters' own configuration names test classes, which a container cannot load. */
  private static void writeClientConf(Path home, MiniDFSCluster hdfs, Configuration yarn)
      throws IOException {
    Path conf = Files.createDirectories(home.resolve("conf"));
    write(conf.resolve("core-site.xml"), Map.of("fs.defaultFS", hdfs.getURI().toString()));
    write(
        conf.resolve("hdfs-site.xml"),
        Map.of(
            "dfs.replication",
            "1",
            "dfs.namenode.http-address",
            "localhost:" + hdfs.getNameNode().getHttpAddress().getPort()));
    write(
        conf.resolve("yarn-site.xml"),
        Map.of(
            YarnConfiguration.RM_ADDRESS,
            yarn.get(YarnConfiguration.RM_ADDRESS),
            YarnConfiguration.RM_SCHEDULER_ADDRESS,
            yarn.get(YarnConfiguration.RM_SCHEDULER_ADDRESS),
            YarnConfiguration.RM_WEBAPP_ADDRESS,
            yarn.get(YarnConfiguration.RM_WEBAPP_ADDRESS),
            YarnConfiguration.RM_SCHEDULER_MINIMUM_ALLOCATION_MB,
            yarn.get(YarnConfiguration.RM_SCHEDULER_MINIMUM_ALLOCATION_MB),
            YarnConfiguration.YARN_APPLICATION_CLASSPATH,
            conf + "," + home.resolve("lib") + "/*",
            // Below the cluster's true limit, as a stale copy on an edge node often is.
            YarnConfiguration.RM_SCHEDULER_MAXIMUM_ALLOCATION_VCORES,
            "8",
            YarnConfiguration.NM_VCORES,
            "8"));
  }

  private static void write(Path file, Map<String, String> settings) throws IOException {
    Configuration conf = new Configuration(false);
    settings.forEach(conf::set);
    try (OutputStream out = Files.newOutputStream(file)) {
      conf.writeXml(out);
    }
  }

  /** Containers have sessions of their own, so a terminal's Ctrl-C does not reach them. */
  private static void killContainers() {
    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
  }
}
