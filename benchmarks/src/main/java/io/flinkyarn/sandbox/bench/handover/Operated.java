package io.flinkyarn.sandbox.bench.handover;

import io.flinkyarn.sandbox.Application;
import io.flinkyarn.sandbox.Operator;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.tools.Flink;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/** One stream, run by the operator. */
final class Operated {

  private static final String STABLE_AFTER = "3s";

  private final Application stream;
  private final Flink flink;
  private Load load;
  private boolean rollbackStandby;
  private int revision;

  Operated(Sandbox sandbox, Flink flink, String name, Load load) {
    this.stream = new Application(sandbox, name);
    this.flink = flink;
    this.load = load;
  }

  /** On two cores, a standby for a rollback doubles the time that an upgrade takes to prepare. */
  Operated withRollbackStandby() {
    rollbackStandby = true;
    return this;
  }

  Application stream() {
    return stream;
  }

  Start deploy() throws IOException {
    return apply("auto", "");
  }

  Start upgrade(Start running, String handover) throws IOException {
    return apply(handover, running.application());
  }

  /** A warm upgrade that changes the load too. */
  Start upgrade(Start running, Load changed) throws IOException {
    load = changed;
    return upgrade(running, "warm");
  }

  /** A warm upgrade to a job that fails at its first record, and the rollback that follows. */
  Start rollBack(Start running) throws IOException {
    long command = System.currentTimeMillis();
    edit("warm", "", "", List.of("--fail-tasks-after", "0"));
    String application =
        stream
            .await(
                "a rollback",
                now ->
                    now.isCurrent()
                        && now.phase().equals("RolledBack")
                        && now.text("lastAction/result").equals("Succeeded"))
            .text("yarn/applicationId");
    return Start.of(stream, command, application, running.application());
  }

  /** Fails if the stream lost or repeated a record. */
  void end() throws IOException {
    stream.delete().awaitGone();
    stream.job().output().verify();
    stream
        .sandbox()
        .hdfs()
        .fileSystem()
        .delete(new Path(Operator.STATE_DIR + "/applications/default/" + stream.name()), true);
  }

  /** Applies a manifest that differs from the last in its label, and in what is given. */
  String edit(String handover, String option, String job, List<String> switches)
      throws IOException {
    String label = "v" + ++revision;
    stream.applyCounter(
        """
        flinkVersion: "%s"
        handover: %s
        rollback: {stableAfter: %s, timeout: 10m, standby: %s}
        flinkConfiguration: {%s, %s}
        savepoints: {format: %s}
        job: {upgradeMode: %s, %s}
        """
            .formatted(
                flink.line(),
                handover,
                STABLE_AFTER,
                rollbackStandby,
                load.optionsAsYaml(),
                option,
                load.savepointFormat(),
                load.upgradeMode(),
                job),
        label,
        Stream.concat(load.switches().stream(), switches.stream()).toArray(String[]::new));
    return label;
  }

  private Start apply(String handover, String predecessor) throws IOException {
    long command = System.currentTimeMillis();
    Start.await(stream, edit(handover, "", "", List.of()));
    String application = stream.awaitReady().text("yarn/applicationId");
    Start start = Start.of(stream, command, application, predecessor);
    start.settle(stream);
    stream.eventually(
        "the end of its other applications",
        stream::get,
        now ->
            now.ledger().at("/rollbackStandby").isMissingNode()
                && now.ledger()
                    .at("/leftovers")
                    .valueStream()
                    .allMatch(left -> left.path("disposed").asBoolean()));
    return start;
  }
}
