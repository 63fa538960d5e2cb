package io.flinkyarn.controller.reconciler;

import static io.flinkyarn.model.Behaviour.BOUNDED;
import static io.flinkyarn.model.Behaviour.HEALTHY;
import static io.flinkyarn.model.Behaviour.STOP_FAILS_JOB;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.Phase;
import io.flinkyarn.lifecycle.message.Notice;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.model.Job;
import io.flinkyarn.model.State;
import io.flinkyarn.submission.store.StatePaths;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a manifest says of its job's state is carried out, or it is told why not. */
class InitialStateTest {
  @ParameterizedTest
  @ValueSource(strings = {"cold", "auto"})
  void aRewindToTheJobsOwnCheckpointStartsFromIt(String handover) {
    Desk desk =
        Desk.running(
            HEALTHY,
            "handover: %s, flinkConfiguration: {execution.checkpointing.interval: 5m}"
                .formatted(handover));
    String checkpoint = newCheckpoint(desk);
    State state = desk.world.truth.stateAt(checkpoint);

    desk.edit("job: {initialSavepointPath: '%s', savepointRedeployNonce: 1}".formatted(checkpoint))
        .until(Reason.STABLE)
        .pass(Duration.ofMinutes(20));

    assertThat(desk.job().restored()).isNotNull().isSameAs(state);
    assertThat(desk.world.truth.stateAt(checkpoint)).as("what the manifest names").isNotNull();
  }

  @Test
  void aNamedCheckpointThatOutlivesItsJobsStopIsKept() {
    Desk desk = Desk.running(STOP_FAILS_JOB, "");
    Job old = desk.job();
    desk.edit(HEALTHY, "").until(() -> desk.status().ledger().current().stop() != null);
    String checkpoint = old.report().lastCheckpoint().path();
    State state = desk.world.truth.stateAt(checkpoint);

    desk.edit("job: {initialSavepointPath: '%s', savepointRedeployNonce: 1}".formatted(checkpoint))
        .pass(Duration.ofMinutes(20));

    assertThat(desk.world.truth.stateAt(checkpoint)).as("what the manifest names").isSameAs(state);
    assertThat(desk.job().restored()).isSameAs(state);
  }

  @Test
  void theFolderOfANamedCheckpointThatItsJobsStopDeletedIsRemoved() {
    Desk desk = Desk.running(HEALTHY, "");
    Job old = desk.job();

    desk.edit("job: {args: [new], initialSavepointPath: '%s'}".formatted(newCheckpoint(desk)))
        .until(Reason.STABLE)
        .pass(Duration.ofMinutes(5));

    assertThat(desk.folder(Desk.HOME.checkpoints()))
        .containsExactly(desk.job().report().id())
        .doesNotContain(old.report().id());
  }

  private static String newCheckpoint(Desk desk) {
    Job job = desk.job();
    String before = job.report().lastCheckpoint().path();
    desk.until(() -> !job.report().lastCheckpoint().path().equals(before));
    return job.report().lastCheckpoint().path();
  }

  @ParameterizedTest
  @ValueSource(strings = {"suspended", "cancelled"})
  void aFinishedJobStaysFinishedWhenItIsResumed(String state) {
    Desk desk = new Desk(BOUNDED, "").until(Reason.FINISHED);

    desk.edit("job: {state: %s}".formatted(state))
        .pass(Duration.ofMinutes(1))
        .edit("job: {state: running}")
        .pass(Duration.ofMinutes(10));

    assertThat(desk.status().phase()).isEqualTo(Phase.FINISHED);
    assertThat(desk.launched()).hasSize(1);
    assertThat(desk.events).extracting(Notice::reason).contains("NotResumed");
  }

  @Test
  void anInitialSavepointWithoutANewNonceIsSaidToHaveNoEffect() {
    Desk desk = Desk.running(HEALTHY, "");

    desk.edit("job: {initialSavepointName: nightly}").pass(Duration.ofSeconds(5));

    assertThat(desk.status().warnings())
        .anyMatch(warning -> warning.contains("job.initialSavepointName has no effect"));
    assertThat(desk.launched()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCopyUnderAnotherNameNeverTouchesTheOriginalsJob(boolean ledgerNamesItsOwner) {
    Desk desk = Desk.running(HEALTHY, "");
    Job original = desk.job();
    FlinkApplicationStatus status = desk.status();

    desk.change(
            copy -> {
              copy.getMetadata().setName("copy");
              copy.setStatus(
                  ledgerNamesItsOwner
                      ? status
                      : status.withLedger(status.ledger().withOwner(null)));
            })
        .startOperator()
        .edit(HEALTHY, "")
        .pass(Duration.ofMinutes(5));

    assertThat(desk.ready().reason()).isEqualTo("CopiedStatus");
    assertThat(desk.ready().message()).contains("team/orders");
    desk.delete().untilGone();
    assertThat(original.processing()).isTrue();
    assertThat(desk.launched()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCopyOfTheStateFolderIsReportedOnceAndLeftAlone(boolean statusIsCopiedToo) {
    Desk desk = Desk.running(HEALTHY, "");
    Job original = desk.job();
    String copied = new StatePaths(Desk.HOME.stateDir(), "team", "copy").record();
    for (String file : desk.folder(Desk.HOME.record())) {
      desk.world.disk.write(
          copied + "/" + file, desk.world.disk.read(Desk.HOME.record() + "/" + file).orElseThrow());
    }

    desk.change(
            copy -> {
              copy.getMetadata().setName("copy");
              copy.setStatus(statusIsCopiedToo ? copy.getStatus() : null);
            })
        .startOperator()
        .pass(Duration.ofMinutes(1));
    String version = desk.resource().getMetadata().getResourceVersion();
    desk.pass(Duration.ofMinutes(1));

    assertThat(desk.resource().getMetadata().getResourceVersion()).isEqualTo(version);
    assertThat(desk.ready().reason()).isEqualTo("CopiedStatus");
    assertThat(desk.ready().message()).contains("team/orders", "state folder");
    desk.delete().untilGone();
    assertThat(original.processing()).isTrue();
    assertThat(desk.launched()).hasSize(1);
  }
}
