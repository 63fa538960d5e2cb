package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Operator;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.process.Command;
import io.flinkyarn.sandbox.process.Daemon;
import io.flinkyarn.sandbox.tools.Cache;
import io.flinkyarn.sandbox.tools.Server;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** With Kubernetes' own controllers for namespaces and for garbage. */
@ExtendWith(SharedSandbox.class)
class ControllersIT {

  private static Daemon controllers;

  @BeforeAll
  static void start() throws IOException {
    Sandbox sandbox = SharedSandbox.get();
    sandbox.operator().start();
    controllers = new Daemon(sandbox.folder(), "kube-controller-manager");
    controllers.start(
        new Command(
            Server.CONTROLLER_MANAGER.program(Cache.ofUser()),
            "--kubeconfig=" + sandbox.kubernetes().kubeconfig(),
            "--controllers=namespace,garbagecollector",
            "--leader-elect=false",
            "--secure-port=0"));
  }

  @AfterAll
  static void stop() throws IOException {
    controllers.kill();
  }

  @Test
  void aDeletedNamespacesJobsEndWithSavepoints(Sandbox sandbox) throws IOException {
    Expect.namespaces(sandbox, "leaving");
    var app = new Application(sandbox, "leaving", "alone");
    app.kubectl("create", "secret", "generic", "token", "--from-literal=value=s3cr3t-t0ken")
        .run()
        .orThrow();
    app.applyCounter(
        Expect.QUICK
            + "flinkConfigurationFrom: [{key: my.token, secretKeyRef: {name: token, key: value}}]",
        "v1");
    Application session = new Application(sandbox, "leaving", "host").session().apply(Expect.QUICK);
    Application guest = session.sessionJob("ed").applyCounter(Expect.QUICK + "session: host", "v1");
    app.awaitReady();
    guest.awaitReady();

    sandbox.kubernetes().kubectl("delete", "namespace", "leaving", "--timeout=3m").run().orThrow();

    assertThat(Expect.live(app)).isEmpty();
    assertThat(Expect.live(session)).isEmpty();
    for (String home : List.of("/applications/leaving/alone", "/jobs/leaving/hosted")) {
      assertThat(sandbox.hdfs().files(Operator.STATE_DIR + home + "/savepoints"))
          .anyMatch(file -> file.endsWith("/_metadata"));
    }
    app.job().output().verify();
    guest.job().output().verify();
  }

  @Test
  void aCollectedApplicationEndsInOrderAndItsSavepointsStay(Application app, Sandbox sandbox)
      throws IOException {
    String owner =
        app.kubectl("create", "configmap", app.name(), "-o", "jsonpath={.metadata.uid}")
            .run()
            .orThrow();
    app.applyCounter(Expect.QUICK, "v1").awaitReady();
    String path = Expect.savepoint(app, app.name()).path("path").asText();
    app.kubectl(
            "patch",
            "fapp",
            app.name(),
            "--type=merge",
            "-p",
            """
            {"metadata": {"ownerReferences": [{"apiVersion": "v1", "kind": "ConfigMap", "name": "%s", "uid": "%s", "blockOwnerDeletion": true}]}}
            """
                .formatted(app.name(), owner))
        .run()
        .orThrow();

    app.kubectl("delete", "configmap", app.name(), "--cascade=foreground", "--timeout=3m")
        .run()
        .orThrow();

    assertThat(app.get().json().isMissingNode()).isTrue();
    assertThat(Expect.live(app)).isEmpty();
    assertThat(Expect.savepoints(app))
        .extracting(each -> each.at("/status/cause").asText())
        .containsExactlyInAnyOrder("Manual", "Delete");
    assertThat(sandbox.hdfs().exists(path + "/_metadata")).isTrue();
  }
}
