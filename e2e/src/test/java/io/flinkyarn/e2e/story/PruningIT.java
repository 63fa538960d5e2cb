package io.flinkyarn.e2e.story;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.config.OperatorConfig;
import io.flinkyarn.controller.cluster.ConfiguredClusters;
import io.flinkyarn.controller.housekeeping.Pruning;
import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Application.Snapshot;
import io.flinkyarn.sandbox.Checkout;
import io.flinkyarn.sandbox.CounterJob;
import io.flinkyarn.sandbox.FlinkCli;
import io.flinkyarn.sandbox.Hdfs;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.tools.Flink;
import java.io.Closeable;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The operator's own pass over a state folder, made as if days had gone by. */
@ExtendWith(SharedSandbox.class)
class PruningIT {

  @Test
  void whatNobodyNeedsGoesAndTheRestStillStarts(
      Application app, Application adopter, Sandbox sandbox) throws Exception {
    String folder = "/" + app.name();
    Hdfs hdfs = sandbox.hdfs();
    try (Closeable unused =
        sandbox.operator().reconfigure("clusters: {sandbox: {stateDir: '" + folder + "'}}")) {
      app.applyCounter(Expect.QUICK + "flinkVersion: '1.20'", "v1").awaitReady();
      Expect.deleteWithoutTrace(app);

      Application session = app.session().apply(Expect.QUICK);
      Application job =
          app.sessionJob("-job").applyCounter(Expect.QUICK + "session: " + session.name(), "v1");
      String firstJob = job.awaitReady().text("jobs/0/id");
      Snapshot second = job.relabel("v2").awaitReady();

      String id =
          new FlinkCli(sandbox, Flink.DEFAULT)
              .run(
                  Map.of("execution.checkpointing.interval", "2s"),
                  CounterJob.ENTRY_CLASS,
                  adopter.job().args("v1"));
      adopter.job().awaitLabel("v1");
      adopter.applyCounter("adopt: " + id, "v1").awaitReady();
      List<String> held = hdfs.files(folder + "/adopted");
      hdfs.write(
          folder + "/adopted/application_1_0001-" + firstJob, "FlinkApplication default/long-gone");
      assertThat(hdfs.files(folder))
          .anyMatch(file -> file.contains("/archives/") && file.contains(firstJob));

      assertThat(prune(sandbox, Duration.ZERO)).isEmpty();
      assertThat(prune(sandbox, Duration.ofDays(2))).hasSize(2);
      assertThat(hdfs.files(folder + "/adopted")).hasSize(1).isEqualTo(held);
      assertThat(hdfs.files(folder))
          .noneMatch(file -> file.contains("/archives/") && file.contains(firstJob));

      prune(sandbox, Duration.ofDays(8));
      assertThat(hdfs.files(folder + "/shared"))
          .noneMatch(file -> file.contains("1.20") || file.contains(".unused-"));

      adopter.delete().awaitGone();
      sandbox.yarn().kill(Expect.id(second));
      Expect.awaitSuccessor(job, second);
      assertThat(job.job().awaitProgress().verify().jobs()).hasSize(3);
      job.delete().awaitGone();
      session.delete().awaitGone();
    }
  }

  private static List<String> prune(Sandbox sandbox, Duration later) throws Exception {
    try (var clusters =
        new ConfiguredClusters(
            OperatorConfig.load(sandbox.operator().config(), Map.of()),
            Checkout.built(
                "operator/target/flink-yarn-operator/launcher/flink-yarn-launcher.jar"))) {
      return Pruning.run(clusters, clusters.sites().get(0), Instant.now().plus(later));
    }
  }
}
