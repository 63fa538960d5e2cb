package io.flinkyarn.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.FlinkApplicationSpecBuilder;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.JobSpecBuilder;
import io.flinkyarn.api.Phase;
import io.flinkyarn.api.RestartSpec;
import io.flinkyarn.api.RollbackSpec;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.YarnSpec;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.lifecycle.observation.YarnReport;
import io.flinkyarn.model.Behaviour;
import io.flinkyarn.model.Calls;
import io.flinkyarn.model.Job;
import io.flinkyarn.model.JobManager;
import io.flinkyarn.model.ModelRevisions;
import io.flinkyarn.model.ModelYarn;
import io.flinkyarn.model.State;
import io.flinkyarn.model.World;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Faults that random histories have found, scripted, since a seed's history changes with the code.
 */
class FoundBySimulationTest {
  private final Dice dice = new Dice(new SplittableRandom(1));
  private final World world = new World(dice.random());
  private final ApiServer api = new ApiServer(world);
  private final Operators operators = new Operators(world, api, dice, new Weather(0, 0, 0, 0, 0));
  private final Rest rest = new Rest(world, api, operators.lateFolders);

  @ParameterizedTest
  @ValueSource(strings = {"/revisions/2-", "/staging/2"})
  void aFolderMadeForAnEditThatIsWithdrawnIsSwept(String folder) {
    api.create(spec(Behaviour.HEALTHY), null);
    until(() -> rest.unrest() == null);
    Calls.Hook usual = world.calls.after;
    world.calls.after =
        (call, target) -> {
          if (call.equals("makeFolder") && target.contains(folder)) {
            operators.crash();
            api.edit(spec(Behaviour.HEALTHY));
          }
          usual.at(call, target);
        };

    api.edit(spec(Behaviour.EXTRA_STATE));
    world.advance(Duration.ofMinutes(2));

    assertThat(api.stored().asApplication()).isEqualTo(spec(Behaviour.HEALTHY));
    assertThat(rest.unrest()).isNull();
  }

  @Test
  void aLateSubmissionThatWaitsInAFullQueueIsKilled() throws Exception {
    api.create(spec(Behaviour.HEALTHY), null);
    until(() -> rest.unrest() == null);
    world.calls.after = (call, target) -> {};
    world.calls.before =
        (call, target) -> {
          if (call.equals("submit")) {
            throw new IOException("it is held up");
          }
        };
    api.edit(spec(Behaviour.EXTRA_STATE));
    until(
        () ->
            api.stored().ledger().orElseThrow().next() != null
                && world.disk.exists(Rest.HOME.staging(2)));
    var late = world.revisions.stage(Rest.HOME, api.stored().ledger().orElseThrow().next());
    api.edit(spec(Behaviour.HEALTHY));
    world.advance(Duration.ofMinutes(1));

    world.calls.before = (call, target) -> {};
    world.yarn.resize(2 * ModelYarn.CONTAINER_MIB);
    world.yarn.submit(late);
    world.advance(Duration.ofMinutes(1));

    assertThat(world.yarn.report(late.applicationId()).orElseThrow().state())
        .isEqualTo(YarnReport.State.KILLED);
    assertThat(rest.unrest()).isNull();
  }

  @Test
  void revisionsAreSweptWhileARollbackNeverBecomesStable() {
    api.create(spec(Behaviour.CHECKPOINTS_FAIL), null);
    until(() -> !world.truth.processing().isEmpty());

    api.edit(spec(Behaviour.TASKS_FAIL_AT_ONCE).withRestartNonce(1L));
    until(
        () ->
            api.stored().getStatus().ledger().candidate() != null
                && api.stored().getStatus().ledger().revisions() == 2);
    api.edit(spec(Behaviour.TASKS_FAIL_AT_ONCE).withRestartNonce(2L));
    world.advance(Duration.ofMinutes(5));

    assertThat(current().revision().generation()).isEqualTo(1);
    assertThat(world.disk.list(Rest.HOME.revisions()))
        .noneMatch(left -> left.name().startsWith("2-"));
  }

  @Test
  void theCheckpointsOfAJobThatTheLauncherCannotSeeIntoAreLookedFor() {
    api.create(spec(Behaviour.UNHELD), null);

    State committed = commitUnseenAndDie();

    until(() -> !world.truth.processing().isEmpty());
    assertThat(world.truth.processing().get(0).restored()).isEqualTo(committed);
  }

  @Test
  void aStaleCopyFromBeforeTheJobManagersAddressDoesNoHarm() {
    api.create(spec(Behaviour.HEALTHY), null);
    until(() -> current() != null && current().reached(Deployment.Stage.SUBMITTED));
    world.advance(Duration.ofMillis(500));
    Workload stale = api.stored();
    Calls.Hook usual = world.calls.before;
    world.calls.before =
        (call, target) -> {
          if (target.contains("/record/")) {
            throw new IOException("the record cannot be written");
          }
        };
    until(() -> !world.truth.processing().isEmpty());
    world.yarn.down = true;
    world.advance(Duration.ofSeconds(5));

    api.watchers.forEach(watcher -> watcher.accept(stale));
    world.advance(Duration.ofSeconds(5));
    world.calls.before = usual;
    world.yarn.down = false;
    api.pause(false);

    until(() -> rest.unrest() == null);
    assertThat(world.yarn.applications()).hasSize(1);
  }

  @Test
  void aJobThatCommittedUnseenIsRestartedAndNotDeployedAfresh() {
    FlinkApplicationSpec plain = spec(Behaviour.HEALTHY);
    JobSpec stateless = plain.job().withUpgradeMode(JobSpec.UpgradeMode.STATELESS);
    api.create(plain.withJob(stateless), null);
    State committed = commitUnseenAndDie();

    api.edit(plain.withJob(stateless.withAllowNonRestoredState(true)));

    until(() -> !world.truth.processing().isEmpty());
    assertThat(world.truth.processing().get(0).restored()).isEqualTo(committed);
  }

  @Test
  void aResumeThatIsWithdrawnDoesNotStayInProgress() {
    FlinkApplicationSpec running = spec(Behaviour.HEALTHY);
    FlinkApplicationSpec suspended =
        running.withJob(running.job().withState(JobSpec.State.SUSPENDED));
    api.create(suspended, null);
    until(() -> rest.unrest() == null);
    world.yarn.down = true;
    api.edit(running);
    until(() -> api.stored().getStatus().lastAction().result() == Action.Result.IN_PROGRESS);

    api.edit(suspended);
    world.advance(Duration.ofMinutes(1));

    assertThat(api.stored().getStatus().lastAction().message()).startsWith("Withdrawn");
  }

  @Test
  void aStopThatTheJobSurvivedUnseenCountsForNothingAfterItsFinish() {
    FlinkApplicationSpec spec =
        spec(Behaviour.HEALTHY).withYarn(new YarnSpec(null, null, null, null, null, 3, null));
    api.create(spec, null);
    until(() -> rest.unrest() == null);
    world.nextStopIsSurvived = true;
    api.edit(spec.withRestartNonce(1L));
    until(() -> !world.nextStopIsSurvived);
    api.down = true;
    Job job = world.truth.committed().author();
    until(job::outcomeStored);
    world.advance(Duration.ofSeconds(5));
    job.jobManager().application().kill();
    world.advance(Duration.ofSeconds(10));
    api.down = false;

    world.advance(Duration.ofMinutes(2));

    assertThat(current().end().outcome()).isEqualTo(End.Outcome.FINISHED);
    assertThat(world.truth.processing()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "true, ON_FAILURE, 1, FINISHED",
    "false, ON_FAILURE, 2, FINISHED",
    "false, NEVER, 1, FAILED"
  })
  void aBatchJobWhoseJobManagerDiesAtItsEndRunsAgainOnlyWithoutATrace(
      boolean archived, RestartSpec.Policy policy, int runs, Phase phase) {
    api.create(spec(Behaviour.BATCH).withRestart(new RestartSpec(policy, null)), null);
    until(() -> !world.truth.processing().isEmpty());
    Job job = world.truth.processing().get(0);
    while (!(archived ? job.outcomeStored() : job.ended())) {
      job.jobManager().unreachable = true;
      world.advance(Duration.ofMillis(5));
    }
    job.jobManager().die();
    world.advance(Duration.ofMinutes(5));

    assertThat(world.yarn.applications()).hasSize(runs);
    assertThat(api.stored().getStatus().phase()).isEqualTo(phase);
  }

  @Test
  void aStandbyWithoutTaskManagersTimesOutHoweverOftenTheOperatorRestarts() {
    beginAnUpgradeWithoutRoomForTaskManagers();

    for (int i = 0; i < 10; i++) {
      until(operators::settledIn);
      world.advance(Duration.ofSeconds(20));
      operators.crash();
    }

    assertThat(world.steps()).anyMatch(step -> step.contains("not ready within rollback.timeout"));
  }

  @Test
  void theTimeAsAStandbyDoesNotCountTowardsTheTrial() {
    beginAnUpgradeWithoutRoomForTaskManagers();
    until(
        () ->
            Optional.ofNullable(api.stored().getStatus().ledger().next())
                .filter(next -> next.trialMillis() > 0)
                .isPresent());

    world.yarn.resize(10 * ModelYarn.CONTAINER_MIB);
    until(() -> current().number() == 2);

    assertThat(current().trialMillis()).isZero();
  }

  private void beginAnUpgradeWithoutRoomForTaskManagers() {
    api.create(spec(Behaviour.HEALTHY), null);
    until(() -> rest.unrest() == null);
    world.yarn.resize(3 * ModelYarn.CONTAINER_MIB);
    api.edit(spec(Behaviour.EXTRA_STATE).withHandover(FlinkApplicationSpec.Handover.WARM));
  }

  @Test
  void checkpointsInMemoryCountAsCompleted() {
    api.create(spec(Behaviour.CHECKPOINTS_IN_MEMORY), null);

    world.advance(Duration.ofHours(1));

    assertThat(api.stored().getStatus().holds("Ready")).isTrue();
    assertThat(api.stored().getStatus().holds("Healthy")).isTrue();
  }

  /** The roll call has failed, but the verdict is not yet written when YARN starts another. */
  @Test
  void aNewJobManagerIsNotGivenUpForTheSilenceOfTheLast() {
    world.leaseMillis = 30_000;
    api.create(
        spec(Behaviour.HEALTHY).withYarn(new YarnSpec(null, null, null, null, null, 3, null)),
        null);
    until(() -> rest.unrest() == null);
    JobManager first = world.truth.processing().get(0).jobManager();

    first.node.die();
    until(
        () ->
            world.disk.list(Rest.HOME.staging(1)).stream()
                .anyMatch(file -> file.name().startsWith("call-")));
    world.advance(Duration.ofSeconds(10));
    api.down = true;
    world.advance(Duration.ofSeconds(10));
    first.node.rejoin();
    world.advance(Duration.ofSeconds(15));
    api.down = false;
    world.advance(Duration.ofMinutes(2));

    assertThat(world.yarn.applications()).hasSize(1);
    assertThat(world.truth.processing()).hasSize(1);
  }

  private State commitUnseenAndDie() {
    until(() -> !world.yarn.applications().isEmpty());
    api.down = true;
    until(() -> world.truth.committed() != null);
    world.truth.committed().author().jobManager().die();
    world.advance(Duration.ofSeconds(10));
    api.down = false;
    return world.truth.committed();
  }

  private Deployment current() {
    var status = api.stored().getStatus();
    return status == null || status.ledger() == null ? null : status.ledger().current();
  }

  private void until(BooleanSupplier condition) {
    long deadline = world.millis() + Duration.ofMinutes(10).toMillis();
    while (!condition.getAsBoolean()) {
      if (world.millis() > deadline) {
        throw new AssertionError("It never came to that:\n" + String.join("\n", world.steps()));
      }
      world.advance(Duration.ofMillis(50));
    }
  }

  private static FlinkApplicationSpec spec(Behaviour behaviour) {
    return FlinkApplicationSpecBuilder.builder()
        .job(JobSpecBuilder.builder().jarURI(ModelRevisions.jar(behaviour)).build())
        .rollback(new RollbackSpec(true, "45s", "5s"))
        .build();
  }
}
