package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Operator;
import io.flinkyarn.sandbox.Sandbox;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Namespaces that run as their own Hadoop users, and manifests that ask for more than theirs. */
@ExtendWith(SharedSandbox.class)
class TenantsIT {

  private static final String QUICK =
      "handover: cold\nrollback: {stableAfter: 1s}\nyarn: {queue: default}\n";

  private static Closeable config;

  @BeforeAll
  static void start() throws IOException {
    Sandbox sandbox = SharedSandbox.get();
    for (String user : List.of("alice", "bob")) {
      sandbox.hdfs().makeFolder("/user/" + user, user, "700");
    }
    sandbox.hdfs().makeFolder("/output", "nobody", "777");
    config =
        sandbox
            .operator()
            .reconfigure(
                "namespaces: {team-a: {user: alice, queues: [default]}, team-b: {user: bob}}");
    Expect.namespaces(sandbox, "team-a", "team-b");
  }

  @AfterAll
  static void stop() throws IOException {
    config.close();
  }

  @Test
  void twoNamespacesDeployAtOnceEachAsItsOwnUser(Sandbox sandbox) throws IOException {
    var alices = new Application(sandbox, "team-a", "of-alice").applyCounter(QUICK, "v1");
    var bobs = new Application(sandbox, "team-b", "of-bob").applyCounter(QUICK, "v1");

    for (var each : Map.of(alices, "alice", bobs, "bob").entrySet()) {
      Application app = each.getKey();
      Snapshot running = app.awaitReady();
      assertThat(sandbox.yarn().report(Expect.id(running)).getUser()).isEqualTo(each.getValue());
      List<String> files =
          sandbox
              .hdfs()
              .files(
                  "/user/"
                      + each.getValue()
                      + "/flink-yarn/applications/"
                      + app.namespace()
                      + "/"
                      + app.name()
                      + "/revisions");
      assertThat(files)
          .isNotEmpty()
          .allSatisfy(
              file ->
                  assertThat(sandbox.hdfs().status(file).getOwner()).isEqualTo(each.getValue()));
      assertThat(
              sandbox
                  .hdfs()
                  .status(
                      Operator.STATE_DIR
                          + "/applications/"
                          + app.namespace()
                          + "/"
                          + app.name()
                          + "/record")
                  .getOwner())
          .isNotEqualTo(each.getValue());
      app.job().awaitLabel("v1").verify();
    }

    String checkpoint = alices.get().text("lastCheckpoint/path");
    Expect.refused(
        new Application(sandbox, "team-b", "thief"),
        "job: {initialSavepointPath: '%s'}".formatted(checkpoint),
        "user bob cannot read");
    new Application(sandbox, "team-b", "thief").delete().awaitGone();

    try (Closeable changed =
        sandbox.operator().reconfigure("namespaces: {team-b: {user: alice}}")) {
      assertThat(Expect.message(Expect.awaitReason(bobs, "InvalidSpec")))
          .contains("belong to Hadoop user bob");
    }
    sandbox.operator().start();
    assertThat(Expect.launched(bobs)).containsExactly(Expect.id(bobs.awaitReady()));
    alices.delete();
    bobs.delete().awaitGone();
    alices.awaitGone();
  }

  @Test
  void noFieldOrOptionReachesBeyondThePolicy(Sandbox sandbox, @TempDir Path local)
      throws IOException {
    var app = new Application(sandbox, "team-a", "greedy");
    Path file =
        Files.copy(sandbox.artifacts().resolve("counter.jar"), local.resolve("private.jar"));
    sandbox.hdfs().upload(file, "/user/bob/private.jar");
    try (var listener =
        ServerSocketChannel.open()
            .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
      listener.configureBlocking(false);
      String host = "127.0.0.1:" + listener.socket().getLocalPort();
      Map<String, String> places =
          Map.of(
              "file://" + file,
              "(outside the local folders|local to one machine)",
              "hdfs://" + host + "/a.jar",
              "may not use",
              "webhdfs://" + host + "/a.jar",
              "not supported",
              "https://" + host + "/a.jar",
              "(may not use|not supported)",
              "hdfs:///user/bob/private.jar",
              "user alice cannot read");
      List<String> ways =
          List.of(
              "job: {jarURI: '@'}",
              "job: {initialSavepointPath: '@'}",
              "ship: {files: ['@']}",
              "ship: {archives: ['@']}",
              "ship: {jars: ['@']}",
              "job: {jarURI: null, entryClass: null, args: null, sql: {uri: '@'}}",
              "job: {jarURI: null, entryClass: null, python: {module: a, files: ['@']}}",
              option("yarn.ship-files"),
              option("yarn.ship-directories"),
              option("yarn.ship-archives"),
              option("yarn.provided.lib.dirs"),
              option("yarn.provided.usrlib.dir"),
              option("security.kerberos.krb5-conf.path"),
              option("state.checkpoints.dir"),
              option("execution.checkpointing.savepoint-dir"),
              option("jobmanager.archive.fs.dir"),
              "flinkConfiguration: {high-availability: zookeeper,"
                  + " high-availability.zookeeper.quorum: 'HOST', high-availability.storageDir:"
                  + " '@'}");
      for (String way : ways) {
        for (var place : places.entrySet()) {
          Expect.refused(
              app,
              QUICK + way.replace("@", place.getKey()).replace("HOST", host),
              way.contains("HOST") ? "may not use" : place.getValue());
        }
      }

      noFieldOfASessionJobReaches(places, app);
      Map.of(
              option("yarn.ship-files").replace("@", file.toString()),
              "outside the local folders",
              option("rest.bind-address").replace("@", "127.0.0.1"),
              "another host",
              option("containerized.master.env.HADOOP_USER_NAME").replace("@", "bob"),
              "cannot be set",
              option("yarn.tags").replace("@", "userid=bob"),
              "reserved",
              "env: [{name: HADOOP_USER_NAME, valueFrom: {secretKeyRef: {name: a, key: b}}}]",
              "cannot be set",
              "flinkConfigurationFrom: [{key: state.checkpoints.dir, secretKeyRef: {name: a, key:"
                  + " b}}]",
              "cannot come from a Secret")
          .forEach((spec, words) -> Expect.refused(app, QUICK + spec, words));
      Expect.refused(app, "yarn: {queue: small}", "may use only these queues");

      recordSavepoint(app, "elsewhere", "hdfs://" + host + "/savepoint-1");
      assertThat(listener.accept()).as("a connection from the operator").isNull();
    }
    assertThat(Expect.launched(app)).isEmpty();
    app.delete().awaitGone();
  }

  private static void noFieldOfASessionJobReaches(Map<String, String> places, Application named)
      throws IOException {
    Application session = new Application(named.sandbox(), "team-a", "host").session();
    session.apply(QUICK).awaitReady();
    Application job = named.sessionJob("");
    for (String way :
        List.of(
            "job: {jarURI: '@'}",
            "job: {initialSavepointPath: '@'}",
            "job: {jarURI: null, entryClass: null, args: null, sql: {uri: '@'}}",
            "ship: {files: ['@']}",
            "ship: {jars: ['@']}",
            option("state.checkpoints.dir"),
            option("execution.checkpointing.savepoint-dir"))) {
      places.forEach(
          (place, words) ->
              Expect.refused(
                  job,
                  "session: %s\n%s".formatted(session.name(), way.replace("@", place)),
                  words));
    }
    job.delete().awaitGone();
    session.delete().awaitGone();
  }

  @Test
  void optionsThatNameAnothersFolderOrClusterNeverReachTheJob(Sandbox sandbox) throws IOException {
    var app = new Application(sandbox, "team-a", "copied");
    String options =
        "flinkConfiguration: {yarn.staging-directory: /user/bob, high-availability.cluster-id:"
            + " other}";

    Snapshot running =
        app.applyCounter(
                QUICK + options,
                "v1",
                "--echo",
                Expect.echo(app),
                "--echo-config",
                "yarn.staging-directory,high-availability.cluster-id")
            .awaitReady();

    assertThat(running.status().path("warnings").toString())
        .contains("yarn.staging-directory", "high-availability.cluster-id", "has no effect");
    assertThat(Expect.echoed(app))
        .containsEntry("config.high-availability.cluster-id", Expect.id(running))
        .doesNotContainValue("/user/bob");
    app.delete().awaitGone();
  }

  @Test
  void retentionDeletesNoPathThatAManifestNames(Sandbox sandbox) throws IOException {
    var app = new Application(sandbox, "team-a", "tidy");
    Snapshot running = app.applyCounter(QUICK + "savepoints: {keep: 1}", "v1").awaitReady();
    app.patch("job: {state: suspended}").awaitPhase("Suspended");
    String original = app.get().text("lastSavepoint/path").replaceFirst("hdfs://[^/]*", "");
    List<String> copies =
        List.of("/user/alice/precious/a/savepoint-1", "/user/alice/precious/b/savepoint-2");
    for (String copy : copies) {
      org.apache.hadoop.fs.FileUtil.copy(
          sandbox.hdfs().fileSystem(),
          new org.apache.hadoop.fs.Path(original),
          sandbox.hdfs().fileSystem(),
          new org.apache.hadoop.fs.Path(copy),
          false,
          sandbox.hadoop().configuration());
      assertThat(
              recordSavepoint(app, "forged-" + copy.substring(copy.length() - 1), "hdfs://" + copy))
          .isEqualTo("Completed");
    }

    Expect.awaitSuccessor(app.patch("job: {state: running}"), running);
    app.delete().awaitGone();

    assertThat(copies)
        .allSatisfy(copy -> assertThat(sandbox.hdfs().exists(copy + "/_metadata")).isTrue());
  }

  /** It claims to be one that the schedule took, and returns the phase that it ends in. */
  private static String recordSavepoint(Application app, String name, String path)
      throws IOException {
    app.kubectl("apply", "-f", "-")
        .input(
            """
            apiVersion: flinkyarn.io/v1beta1
            kind: FlinkSavepoint
            metadata: {name: %s, labels: {flinkyarn.io/cause: Schedule}}
            spec: {application: %s, path: '%s'}
            """
                .formatted(name, app.name(), path))
        .run()
        .orThrow();
    return app.eventually(
        "the savepoint's outcome",
        () -> app.kubectl("get", "fsp", name, "-o", "jsonpath={.status.phase}").run().out(),
        phase -> phase.matches("Completed|Failed"));
  }

  private static String option(String name) {
    return "flinkConfiguration: {" + name + ": '@'}";
  }
}
