package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Container;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.cluster.Certificates;
import io.flinkyarn.sandbox.cluster.Cluster;
import io.flinkyarn.sandbox.cluster.Realm;
import io.flinkyarn.sandbox.process.Ports;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Two clusters with Kerberos, each with its own login, beside one without. Tickets last two
 * minutes, and tokens two and a half.
 */
@ExtendWith(SharedSandbox.class)
class KerberosIT {

  private static Realm realm;
  private static Cluster east;
  private static Cluster west;
  private static Closeable config;

  @BeforeAll
  static void start() throws IOException {
    Sandbox main = SharedSandbox.get();
    realm = Realm.of(main);
    east = Cluster.launch(main, "east", Cluster.Kind.SECURE);
    west = Cluster.launch(main, "west", Cluster.Kind.SECURE);
    east.awaitReady();
    west.awaitReady();
    Certificates keys = realm.certificates();
    config =
        main.operator()
            .reconfigure(
                """
                clusters: {%s, %s}
                krb5Conf: '%s'
                restTls: {trustedCertificates: '%s', keyStore: '%s', keyStorePasswordFile: '%s'}
                namespaces:
                  secure-alice: {user: alice, localPaths: ['%s']}
                  secure-bob: {user: bob}
                  west-only: {user: bob, clusters: [west]}
                """
                    .formatted(
                        east.config(),
                        west.config(),
                        realm.krb5Conf(),
                        keys.pem(),
                        keys.client(),
                        keys.passwordFile(),
                        realm.folder()));
    Expect.namespaces(main, "secure-alice", "secure-bob", "west-only");
  }

  @AfterAll
  static void stop() throws IOException {
    config.close();
    east.close();
    west.close();
  }

  @Test
  void jobsOutliveTicketsAndOnlyThoseWithAKeytabOutliveTokens(Application plain) throws Exception {
    var own = new Application(east.sandbox(), "secure-alice", "own-keytab");
    var proxied = new Application(west.sandbox(), "secure-bob", "proxied");
    own.kubectl(
            "create",
            "secret",
            "generic",
            "login",
            "--from-file=keytab=" + realm.keytab("alice"),
            "--from-literal=stores=" + Certificates.PASSWORD)
        .run()
        .orThrow();
    own.applyCounter(withKeytabAndTls(), "v1");
    // Its cluster will be frozen for longer than a lease of the usual length.
    proxied.applyCounter(
        Expect.QUICK + "cluster: west\nflinkConfiguration: {flinkyarn.lease: 20m}", "v1");

    Snapshot ownFirst = own.awaitReady();
    Snapshot proxiedFirst = proxied.awaitReady();
    Instant running = Instant.now();
    assertThat(ownFirst.text("yarn/user")).isEqualTo("alice");
    assertThat(ownFirst.text("warnings/0")).isEmpty();
    assertThat(proxiedFirst.text("yarn/user")).isEqualTo("bob");
    assertThat(proxiedFirst.text("warnings/0"))
        .contains("no way to get new delegation tokens", "2m30s");
    assertThat(own.jobManager().log()).contains("Rest endpoint listening at", "https://127.0.0.1");
    assertThat(
            east.sandbox()
                .hdfs()
                .status(ownFirst.text("lastCheckpoint/path").replaceFirst("/chk-.*", ""))
                .getOwner())
        .isEqualTo("alice");
    assertNoOperatorKeytabOn(east, west);

    Container proxiedJobManager = proxied.jobManager();

    rootCausesComeOverSpnegoAndTls();
    aFrozenClusterHoldsUpNoOther(plain, proxied);
    thePluginLogsIn(own, plain.sandbox());
    aSessionRunsAJobWithAKeytabOnTheNodes();

    Thread.sleep(Math.max(0, Duration.between(Instant.now(), running.plusSeconds(300)).toMillis()));
    // The job without a keytab shows that tokens do expire here.
    String log = proxiedJobManager.log();
    assertThat(log.substring(log.lastIndexOf("Completed checkpoint"))).contains("has expired");
    proxied.patch("job: {state: cancelled}").awaitPhase("Cancelled");
    own.job().awaitProgress();
    Snapshot ownLast = own.get();
    assertThat(ownLast.text("jobs/0/restarts")).as("%s", ownLast.status()).isEqualTo("0");
    assertThat(Expect.launched(own)).containsExactly(Expect.id(ownFirst));

    own.patch("handover: warm").relabel("v2").awaitReady();
    assertThat(own.job().awaitLabel("v2").verify().jobs()).hasSize(2);
    own.delete().awaitGone();
    proxied.delete().awaitGone();
  }

  private static String withKeytabAndTls() throws IOException {
    Certificates keys = realm.certificates();
    return Expect.QUICK
        + """
        cluster: east
        kerberos: {principal: alice@EXAMPLE.COM, keytab: {secretKeyRef: {name: login, key: keytab}}}
        ship: {files: ['file://%s', 'file://%s']}
        flinkConfiguration:
          security.ssl.rest: {enabled: true, authentication-enabled: true, keystore: server.p12, truststore: trust.p12}
          security.delegation.tokens.renewal.time-ratio: '0.6' # One lost fetch is then too many.
          security.ssl.algorithms: TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256
        flinkConfigurationFrom:
          - {key: security.ssl.rest.keystore-password, secretKeyRef: {name: login, key: stores}}
          - {key: security.ssl.rest.key-password, secretKeyRef: {name: login, key: stores}}
          - {key: security.ssl.rest.truststore-password, secretKeyRef: {name: login, key: stores}}
        """
            .formatted(keys.server(), keys.trustStore());
  }

  private static void thePluginLogsIn(Application app, Sandbox main) throws IOException {
    String file = main.operator().config().toString();
    assertThat(main.plugin("clusters", "--config", file).run().orThrow())
        .containsPattern("east +\\S+ +RUNNING")
        .containsPattern("west +\\S+ +RUNNING");
    assertThat(
            main.plugin("logs", app.name(), "-n", app.namespace(), "--config", file)
                .run()
                .orThrow())
        .contains("Completed checkpoint");
  }

  private static void aSessionRunsAJobWithAKeytabOnTheNodes() throws IOException {
    var named = new Application(east.sandbox(), "secure-alice", "shared");
    Application session =
        named
            .session()
            .apply(
                Expect.QUICK
                    + "cluster: east\nkerberos: {principal: alice@EXAMPLE.COM, keytab: {nodePath: '%s'}}"
                        .formatted(realm.keytab("alice")));
    Application job =
        named.sessionJob("").applyCounter(Expect.QUICK + "session: " + session.name(), "v1");
    job.awaitReady();
    job.relabel("v2").awaitReady();

    assertThat(job.job().awaitLabel("v2").verify().jobs()).hasSize(2);
    job.delete().awaitGone();
    session.delete().awaitGone();
  }

  private static void rootCausesComeOverSpnegoAndTls() throws IOException {
    var broken = new Application(east.sandbox(), "secure-bob", "broken");
    broken.applyCounter(
        Expect.QUICK
            + "cluster: east\n"
            + "restart: {policy: Never}\n"
            + "flinkConfiguration: {pekko.ask.timeout: never}",
        "v1");
    assertThat(broken.awaitPhase("Failed").text("exceptions/0/message"))
        .contains("start with a number");
    broken.delete().awaitGone();
  }

  private static void aFrozenClusterHoldsUpNoOther(Application plain, Application onWest)
      throws IOException {
    String id = Expect.id(onWest.get());
    west.daemon("resourcemanager").signal("STOP");
    west.daemon("namenode").signal("STOP");
    try {
      Expect.awaitReason(onWest, "YarnUnreachable");
      var onEast = new Application(east.sandbox(), "secure-bob", "meanwhile");
      onEast.applyCounter(Expect.QUICK + "cluster: east", "v1").awaitReady();
      onEast.delete().awaitGone();
      plain.applyCounter(Expect.QUICK, "v1").awaitReady();
      plain.delete().awaitGone();
    } finally {
      west.daemon("resourcemanager").signal("CONT");
      west.daemon("namenode").signal("CONT");
    }
    assertThat(Expect.launched(onWest)).containsExactly(id);
  }

  @Test
  void aLoginThatFailsIsNotADeadJob(Sandbox main) throws IOException {
    var app = new Application(east.sandbox(), "secure-bob", "locked-out");
    Snapshot running = app.applyCounter(Expect.QUICK + "cluster: east", "v1").awaitReady();
    Path keytab = realm.keytab("operator-east");
    byte[] right = Files.readAllBytes(keytab);

    Files.write(keytab, Files.readAllBytes(realm.keytab("operator-west")));
    try {
      main.operator().restart();
      Snapshot lockedOut =
          app.await(
              "the cause",
              now -> Expect.message(now).contains("cannot authenticate as operator-east"));
      assertThat(lockedOut.condition("Ready").path("status").asText()).isEqualTo("Unknown");
    } finally {
      Files.write(keytab, right);
    }

    assertThat(Expect.id(app.awaitReady())).isEqualTo(Expect.id(running));
    assertThat(Expect.launched(app)).hasSize(1);
    app.delete().awaitGone();
  }

  @Test
  void aNamespaceKeepsToItsClustersAndFileSystems() throws IOException {
    var app = new Application(east.sandbox(), "west-only", "astray");

    Expect.refused(app, "cluster: east", "is not allowed; namespace west-only may use west");
    Expect.refused(
        app,
        "cluster: west\nflinkConfiguration: {security.kerberos.access.hadoopFileSystems: 'hdfs://127.0.0.1:%d'}"
            .formatted(Ports.free()),
        "may not use");

    assertThat(Expect.launched(app)).isEmpty();
    app.delete().awaitGone();
  }

  @Test
  void theOperatorsKeytabCannotBeAskedFor() throws IOException {
    var app = new Application(east.sandbox(), "secure-alice", "greedy");
    Path keytab = realm.keytab("operator-east");
    app.kubectl("create", "secret", "generic", "copied", "--from-file=keytab=" + keytab)
        .run()
        .orThrow();
    Map.of(
            "ship: {files: ['file://%s']}".formatted(keytab),
            "the operator's own keytab",
            "flinkConfiguration: {yarn.ship-files: '%s'}".formatted(keytab),
            "the operator's own keytab",
            "flinkConfiguration: {security.kerberos.krb5-conf.path: '%s'}".formatted(keytab),
            "the operator's own keytab",
            "kerberos: {principal: operator-east@EXAMPLE.COM, keytab: {secretKeyRef: {name: copied,"
                + " key: keytab}}}",
            "the operator's own keytab")
        .forEach((spec, words) -> Expect.refused(app, "cluster: east\n" + spec, words));
    Expect.refused(
        app,
        "cluster: east\nkerberos: {principal: bob@EXAMPLE.COM, keytab: {nodePath: /bob.keytab}}",
        "a principal of Hadoop user alice");

    app.applyCounter(
        "cluster: east\nflinkConfiguration: {security.kerberos.login.keytab: '%s'}"
            .formatted(keytab),
        "v1");
    assertThat(app.awaitReady().text("warnings/0")).contains("use the manifest's kerberos field");
    assertThat(keytabsOn(east))
        .noneSatisfy(file -> assertThat(file).hasSameBinaryContentAs(keytab));
    app.delete().awaitGone();
  }

  private static void assertNoOperatorKeytabOn(Cluster... clusters) throws IOException {
    assertThat(keytabsOn(clusters))
        .isNotEmpty()
        .allSatisfy(file -> assertThat(file).hasSameBinaryContentAs(realm.keytab("alice")));
  }

  private static List<Path> keytabsOn(Cluster... clusters) throws IOException {
    List<Path> keytabs = new ArrayList<>();
    for (Cluster cluster : clusters) {
      try (Stream<Path> files =
          Files.walk(cluster.sandbox().hadoop().confDir().resolveSibling("nm-local"))) {
        files
            .filter(file -> file.toString().endsWith(".keytab") && Files.isRegularFile(file))
            .forEach(keytabs::add);
      }
    }
    return keytabs;
  }
}
