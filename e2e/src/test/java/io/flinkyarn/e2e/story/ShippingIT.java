package io.flinkyarn.e2e.story;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Checkout;
import io.flinkyarn.sandbox.Container;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.cluster.Certificates;
import io.flinkyarn.sandbox.process.Command;
import io.flinkyarn.sandbox.process.Daemon;
import io.flinkyarn.sandbox.process.Logs;
import io.flinkyarn.sandbox.process.Ports;
import io.flinkyarn.sandbox.tools.Flink;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.hadoop.yarn.api.records.ApplicationReport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** What a job can bring with it, and where it can say that it is. */
@ExtendWith(SharedSandbox.class)
class ShippingIT {

  @Test
  void filesArchivesAndJarsReachEveryContainerAndOutlastTheirSources(
      Application app, Sandbox sandbox) throws Exception {
    String in = "/" + app.name();
    sandbox.hdfs().write(in + "/stop words.txt", "the");
    sandbox.hdfs().write(in + "/rules/eu/vat.txt", "19");
    sandbox.hdfs().upload(zip(sandbox, "dict.zip", "en.txt"), in + "/dict.zip");
    sandbox.hdfs().upload(zip(sandbox, "thin.jar", "empty.txt"), in + "/thin.jar");
    Path plugin = sandbox.flinkHome(Flink.DEFAULT).resolve("plugins/metrics-slf4j");
    sandbox.hdfs().upload(plugin, in + "/plugins/own-reporter");
    Files.writeString(sandbox.artifacts().resolve("local.txt"), "here");
    int port = Ports.free();

    // The job's classes are in a library jar, so the TaskManager cannot run without it.
    Snapshot running =
        app.applyCounter(
                Expect.QUICK
                    + """
                    yarn: {priority: 3}
                    jobManager: {cpu: 2}
                    job: {jarURI: 'hdfs://%1$s/thin.jar'}
                    ship:
                      files: ['hdfs://%1$s/stop words.txt#stop.txt', '%1$s/rules', '%1$s/plugins']
                      archives: ['hdfs://%1$s/dict.zip#dict']
                      jars: ['%2$s#sha256=%6$s']
                    logConfiguration:
                      log4j.properties: |
                        rootLogger.level = INFO
                        rootLogger.appenderRef.file.ref = file
                        appender.file.type = File
                        appender.file.name = file
                        appender.file.fileName = ${sys:log.file}
                        appender.file.layout.type = PatternLayout
                        appender.file.layout.pattern = own layout %%m%%n
                    flinkConfiguration:
                      yarn.ship-files: ['%3$s']
                      yarn.classpath.include-user-jar: DISABLED
                      yarn.view.acls: alice,bob
                      rest.bind-port: %4$d-%5$d
                      env.java.opts.taskmanager: -XX:TieredStopAtLevel=1 -Dgreeting="good day"
                    """
                        .formatted(
                            in,
                            Sandbox.COUNTER_JAR,
                            sandbox.artifacts().resolve("local.txt"),
                            port,
                            port + 5,
                            counterDigest(sandbox)),
                "v1",
                "--echo",
                Expect.echo(app),
                "--echo-files",
                "stop.txt,rules/eu/vat.txt,dict/en.txt,local.txt")
            .awaitReady();

    assertThat(Expect.echoed(app))
        .containsEntry("file.stop.txt", "the")
        .containsEntry("file.rules/eu/vat.txt", "19")
        .containsEntry("file.dict/en.txt", "en.txt")
        .containsEntry("file.local.txt", "here");
    Container taskManager = app.taskManagers().get(0);
    assertThat(Path.of("/proc/" + taskManager.process().orElseThrow().pid() + "/cwd/dict/en.txt"))
        .hasContent("en.txt");
    assertThat(taskManager.log())
        .startsWith("own layout")
        .contains("-Dgreeting=good day", "creating it: own-reporter");
    ApplicationReport report = sandbox.yarn().report(Expect.id(running));
    assertThat(report.getRpcPort()).isBetween(port, port + 5);
    assertThat(report.getPriority().getPriority()).isEqualTo(3);
    assertThat(report.getApplicationResourceUsageReport().getUsedResources().getVirtualCores())
        .isEqualTo(3);
    assertThat(Expect.page(running.text("yarn/logsURL"))).contains("jobmanager.log");

    sandbox.hdfs().fileSystem().delete(new org.apache.hadoop.fs.Path(in), true);
    sandbox.yarn().kill(Expect.id(running));
    Expect.awaitSuccessor(app, running);
    Expect.deleteWithoutTrace(app);
    app.job().output().verify();
  }

  @Test
  void aJarComesOverHttpsAndItsLibrariesFromAProvidedFolder(
      Application app, Sandbox sandbox, @TempDir Path temp) throws Exception {
    Certificates keys = Certificates.in(temp);
    byte[] jar = Files.readAllBytes(sandbox.artifacts().resolve("counter.jar"));
    HttpsServer server =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(keys.serverContext()));
    server.createContext(
        "/counter.jar",
        exchange -> {
          exchange.sendResponseHeaders(200, jar.length);
          try (OutputStream out = exchange.getResponseBody()) {
            out.write(jar);
          }
        });
    for (var redirect :
        Map.of(
                "/latest.jar",
                "/counter.jar",
                "/away.jar",
                "https://127.0.0.1:" + server.getAddress().getPort() + "/counter.jar")
            .entrySet()) {
      server.createContext(
          redirect.getKey(),
          exchange -> {
            exchange.getResponseHeaders().add("Location", redirect.getValue());
            exchange.sendResponseHeaders(302, -1);
            exchange.close();
          });
    }
    server.start();
    sandbox.hdfs().upload(sandbox.flinkHome(Flink.DEFAULT).resolve("lib"), "/provided-by-hand/lib");
    String job =
        Expect.QUICK
            + "job: {jarURI: 'https://localhost:"
            + server.getAddress().getPort()
            + "/%s?signature=hush', jarSha256: '%s'}\n";
    String digest = counterDigest(sandbox);

    try (Closeable allowed =
        sandbox.operator().reconfigure("namespaces: {'*': {hosts: [localhost]}}")) {
      Expect.refused(app, job.formatted("counter.jar", digest), "does not trust");
      sandbox
          .operator()
          .restart(
              "-Djavax.net.ssl.trustStore="
                  + keys.trustStore()
                  + " -Djavax.net.ssl.trustStorePassword="
                  + Certificates.PASSWORD);
      Expect.refused(app, job.formatted("counter.jar", "0".repeat(64)), "has SHA-256 " + digest);
      Expect.refused(app, job.formatted("away.jar", digest), "redirects to .* may not use");
      Expect.refused(app, job.formatted("absent.jar", digest), "status 404");
      assertThat(app.get().status() + " " + app.events()).doesNotContain("hush");

      Snapshot running =
          app.applyCounter(
                  job.formatted("latest.jar", digest)
                      + "flinkConfiguration: {yarn.provided.lib.dirs:"
                      + " 'hdfs:///provided-by-hand/lib', yarn.classpath.include-user-jar: FIRST}",
                  "v1")
              .awaitReady();

      assertThat(running.text("history/0/jarDigest")).isEqualTo(digest);
      assertThat(Logs.read(app.jobManager().logs().resolve("launch_container.sh")))
          .contains("/provided-by-hand/lib/flink-dist")
          .doesNotContain("plugins/metrics");
      Expect.deleteWithoutTrace(app);
    } finally {
      server.stop(0);
    }
  }

  @Test
  void theSampleSendsMetricsToPrometheusAndAnEndedJobIsInTheHistoryServer(
      Application named, Sandbox sandbox, @TempDir Path temp) throws Exception {
    Queue<String> pushed = new ConcurrentLinkedQueue<>();
    HttpServer gateway =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    gateway.createContext(
        "/",
        exchange -> {
          pushed.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
          exchange.sendResponseHeaders(202, -1);
          exchange.close();
        });
    gateway.start();
    var app = new Application(sandbox, "counter-prometheus");
    Daemon history = new Daemon(sandbox.folder(), "history-server");
    int port = Ports.free();
    sandbox.hdfs().makeFolder("/history", "nobody", "1777");
    try (Closeable archived =
        sandbox.operator().reconfigure("clusters: {sandbox: {archiveDir: 'hdfs:///history'}}")) {
      String sample = Files.readString(Checkout.root().resolve("samples/counter-prometheus.yaml"));
      app.kubectl("apply", "-f", "-")
          .input(sample.replace("localhost:9091", "127.0.0.1:" + gateway.getAddress().getPort()))
          .run()
          .orThrow();
      String job = app.awaitPhase("Running").text("jobs/0/id");
      app.eventually(
          "a TaskManager's metrics",
          () -> String.join("", pushed),
          text -> text.contains("flink_taskmanager_job_task_numRecordsOut"));
      app.delete().awaitGone();

      Files.writeString(
          temp.resolve("config.yaml"),
          "historyserver: {archive.fs.dir: 'hdfs:///history', web: {address: 127.0.0.1, port: %d, tmpdir: '%s'}}"
              .formatted(port, temp.resolve("web")));
      history.start(
          new Command(
                  Path.of(System.getProperty("java.home"), "bin", "java"),
                  "-XX:TieredStopAtLevel=1",
                  "-cp",
                  sandbox.flinkHome(Flink.DEFAULT).resolve("lib/*")
                      + ":"
                      + sandbox.hadoop().classpath(),
                  "org.apache.flink.runtime.webmonitor.history.HistoryServer",
                  "--configDir",
                  temp)
              .env("HADOOP_CONF_DIR", sandbox.hadoop().confDir()));
      history.awaitReady(
          () -> Ports.answers(new InetSocketAddress(InetAddress.getLoopbackAddress(), port)));

      String jobs =
          app.eventually(
              "the job in the History Server",
              () -> Expect.page("http://127.0.0.1:" + port + "/jobs/overview"),
              text -> text.contains(job));
      assertThat(jobs).contains("FINISHED");
    } finally {
      history.kill();
      gateway.stop(0);
    }
  }

  private static String counterDigest(Sandbox sandbox) throws Exception {
    byte[] jar = Files.readAllBytes(sandbox.artifacts().resolve("counter.jar"));
    return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(jar));
  }

  /** Its one file holds its own name. */
  private static Path zip(Sandbox sandbox, String name, String entry) throws IOException {
    Path file = sandbox.artifacts().resolve(name);
    try (var zip = new ZipOutputStream(Files.newOutputStream(file))) {
      zip.putNextEntry(new ZipEntry(entry));
      zip.write(entry.getBytes(UTF_8));
    }
    return file;
  }
}
