package io.flinkyarn.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.FlinkApplicationSpecBuilder;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.JobSpecBuilder;
import io.flinkyarn.api.RollbackSpec;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.model.Application;
import io.flinkyarn.model.Behaviour;
import io.flinkyarn.model.Job;
import io.flinkyarn.model.ModelRevisions;
import io.flinkyarn.model.Truth;
import io.flinkyarn.model.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class SessionJobTest {
  private final Dice dice = new Dice(new SplittableRandom(1));
  private final World world = new World(dice.random());
  private final SessionOwner session = new SessionOwner(world, dice);
  private final ApiServer api = new ApiServer(world, Workload.Kind.SESSION_JOB);
  private final Operators operators =
      new Operators(world, api, session.api, dice, new Weather(0, 0, 0, 0, 0));

  @Test
  void aSessionJobWithoutStatusAndRecordIsNotStartedBesideItself() {
    FlinkApplicationSpec spec = deploy(Behaviour.HEALTHY, null);
    api.edit(spec.withRestartNonce(1L));
    world.advance(Duration.ofMinutes(5));
    List<Job> before = world.truth.processing();

    operators.crash();
    api.wipeStatus();
    world.disk.delete(api.statePaths().path());
    world.advance(Duration.ofMinutes(5));

    assertThat(world.truth.processing()).hasSize(1).isEqualTo(before);
    assertThat(api.stored().getStatus().conditions().toString())
        .contains("of this resource still runs in the session");
  }

  /** One launcher in ten takes up to 30 s from reading its start signal to submitting its job. */
  @Test
  void aJobThatIsReplacedWhileItIsBeingSubmittedNeverRunsBesideItsSuccessor() {
    FlinkApplicationSpec spec = deploy(Behaviour.HEALTHY, JobSpec.UpgradeMode.STATELESS);
    List<Integer> writers = new ArrayList<>();
    world.truth.witness =
        new Truth.Witness() {
          @Override
          public void processes(Job job) {
            writers.add(world.truth.processing().size());
          }
        };

    for (long round = 1; round <= 60; round++) {
      api.edit(spec.withRestartNonce(2 * round));
      world.advance(Duration.ofMillis(dice.upTo(10_000)));
      api.edit(spec.withRestartNonce(2 * round + 1));
      world.advance(Duration.ofMinutes(2));
    }

    assertThat(writers).containsOnly(1).hasSizeGreaterThanOrEqualTo(60);
  }

  @Test
  void aJobThatCannotSavepointHoldsUpItsSessionsEdit() {
    deploy(Behaviour.FAILING_SAVEPOINTS, JobSpec.UpgradeMode.SAVEPOINT);
    List<Job> before = world.truth.processing();

    editSession();

    assertThat(api.stored().ledger().orElseThrow().current().jobId())
        .isEqualTo(before.get(0).report().id());
    assertThat(session.api.stored().getStatus().conditions().get(0).reason())
        .isEqualTo("WaitingForJobs");
  }

  @Test
  void underLastStateItMovesOnItsCheckpoint() {
    deploy(Behaviour.FAILING_SAVEPOINTS, JobSpec.UpgradeMode.LAST_STATE);
    List<Job> before = world.truth.processing();

    editSession();

    assertThat(world.truth.processing()).hasSize(1).doesNotContainAnyElementsOf(before);
    assertThat(api.stored().getStatus().restoredFrom()).contains("/chk-");
  }

  @Test
  void aMainThatHangsAndCannotBeRolledBackDoesNotHoldUpItsSessionsEdit() {
    deploy(Behaviour.EXTRA_STATE, null);
    Function<Behaviour, FlinkApplicationSpec> droppingState =
        behaviour ->
            specOf(behaviour, null)
                .withJob(specOf(behaviour, null).job().withAllowNonRestoredState(true))
                .withHandover(FlinkApplicationSpec.Handover.COLD)
                .withRollback(new RollbackSpec(true, "10m", "5m"));
    api.edit(droppingState.apply(Behaviour.HEALTHY));
    world.advance(Duration.ofMinutes(2));
    api.edit(droppingState.apply(Behaviour.NEVER_REGISTERS));
    world.advance(Duration.ofMinutes(15));
    assertThat(api.stored().getStatus().conditions().get(0).reason()).isEqualTo("RollbackUnsafe");

    editSession();
    api.edit(droppingState.apply(Behaviour.HEALTHY));
    world.advance(Duration.ofMinutes(5));

    assertThat(session.api.stored().ledger().orElseThrow().current().number()).isEqualTo(2);
    assertThat(world.truth.processing()).hasSize(1);
  }

  @Test
  void noJobLeavesASessionThatAnotherHoldsUp() {
    FlinkApplicationSpec spec = deploy(Behaviour.HEALTHY, null);
    api.edit(spec.withDeletePolicy(FlinkApplicationSpec.DeletePolicy.ORPHAN));
    api.delete();
    world.advance(Duration.ofMinutes(1));

    editSession();

    assertThat(session.api.stored().ledger().orElseThrow().current().draining()).isFalse();
    assertThat(session.api.stored().getStatus().conditions().get(0).message())
        .endsWith("stop or adopt each");

    world.truth.processing().get(0).cancel();
    world.advance(Duration.ofMinutes(5));
    assertThat(session.api.stored().ledger().orElseThrow().current().number()).isEqualTo(2);
  }

  @Test
  void anUpgradeIsNotBlamedForASessionThatDiesAsItLaunches() {
    FlinkApplicationSpec spec = deploy(Behaviour.HEALTHY, null);
    killTheSessionAtTheLaunchOf(2);

    api.edit(spec.withRestartNonce(1L).withHandover(FlinkApplicationSpec.Handover.COLD));
    world.advance(Duration.ofMinutes(5));

    assertThat(world.steps()).noneMatch(step -> step.contains("UpgradeFailed"));
    assertThat(api.stored().ledger().orElseThrow().current().revision().generation()).isEqualTo(2);
    assertThat(world.truth.processing()).hasSize(1);
  }

  @Test
  void norForItAfterEditsThatWereOvertaken() {
    FlinkApplicationSpec spec = deploy(Behaviour.SLOW_SAVEPOINTS, null);
    for (long nonce = 1; nonce <= 3; nonce++) {
      api.edit(spec.withRestartNonce(nonce).withHandover(FlinkApplicationSpec.Handover.COLD));
      world.advance(Duration.ofSeconds(1));
    }
    assertThat(api.stored().getStatus().history())
        .filteredOn(entry -> entry.outcome().equals("Abandoned"))
        .hasSize(2);
    killTheSessionAtTheLaunchOf(4);

    world.advance(Duration.ofMinutes(15));

    assertThat(world.steps()).noneMatch(step -> step.contains("UpgradeFailed"));
    assertThat(api.stored().ledger().orElseThrow().current().revision().generation()).isEqualTo(4);
    assertThat(world.truth.processing()).hasSize(1);
  }

  @Test
  void anOrphanThatFinishedIsNotRunAgainOnceItsSessionHasRemovedItsArchive() {
    FlinkApplicationSpec spec =
        specOf(Behaviour.HEALTHY, null).withDeletePolicy(FlinkApplicationSpec.DeletePolicy.ORPHAN);
    session.create();
    world.advance(Duration.ofMinutes(5));
    api.create(spec, null);
    for (int look = 0; look < 600 && world.truth.processing().isEmpty(); look++) {
      world.advance(Duration.ofMillis(100));
    }
    api.delete(); // Before the operator has seen a checkpoint.
    world.advance(Duration.ofMinutes(1));
    world.truth.processing().get(0).runOutOfInput();
    world.advance(Duration.ofMinutes(1));
    editSession();

    api.create(spec, null);
    world.advance(Duration.ofMinutes(5));

    assertThat(world.truth.processing()).isEmpty();
    assertThat(api.stored().getStatus().conditions().get(0).message())
        .contains("it may have finished");
  }

  private void killTheSessionAtTheLaunchOf(int deployment) {
    Application host = world.truth.processing().get(0).jobManager().application();
    api.watchers.add(
        version -> {
          Deployment current = version.ledger().orElseThrow().current();
          if (current.number() == deployment && !host.report().ended()) {
            host.kill();
          }
        });
  }

  private static FlinkApplicationSpec specOf(Behaviour behaviour, JobSpec.UpgradeMode mode) {
    return FlinkApplicationSpecBuilder.builder()
        .job(
            JobSpecBuilder.builder()
                .jarURI(ModelRevisions.jar(behaviour))
                .upgradeMode(mode)
                .build())
        .build();
  }

  private FlinkApplicationSpec deploy(Behaviour behaviour, JobSpec.UpgradeMode mode) {
    FlinkApplicationSpec spec = specOf(behaviour, mode);
    session.create();
    api.create(spec, null);
    world.advance(Duration.ofMinutes(5));
    return spec;
  }

  private void editSession() {
    session.api.edit(session.api.stored().asApplication().withRestartNonce(1L));
    world.advance(Duration.ofMinutes(10));
  }
}
