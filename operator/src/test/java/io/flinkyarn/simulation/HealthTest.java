package io.flinkyarn.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.api.Failure;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.Specs;
import io.flinkyarn.model.Behaviour;
import io.flinkyarn.model.Job;
import io.flinkyarn.model.ModelRevisions;
import io.flinkyarn.model.World;
import java.time.Duration;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** A job that fails every two minutes, and runs in between. */
class HealthTest {
  private final Dice dice = new Dice(new SplittableRandom(1));
  private final World world = new World(dice.random());
  private final ApiServer api = new ApiServer(world);
  private final Operators operators = new Operators(world, api, dice, new Weather(0, 0, 0, 0, 0));

  @Test
  void isUnhealthyYetReadyAndLeftAloneUntilItRecovers() {
    Job job = deploy("");

    failEveryTwoMinutes(job, 10);
    assertThat(status().conditions())
        .last()
        .matches(
            healthy -> healthy.status().equals("False") && healthy.reason().equals("RestartLoop"));
    assertThat(status().holds("Ready")).isTrue();

    world.advance(Duration.ofMinutes(10));
    assertThat(status().holds("Healthy")).isTrue();
    assertThat(world.truth.processing()).containsExactly(job);
  }

  @Test
  void isRestartedFromItsNewestCheckpointOnRequestHoweverOftenTheOperatorIs() {
    Job job = deploy("restart: {unhealthyAfter: 5m}");

    failEveryTwoMinutes(job, 10);

    assertThat(world.truth.processing())
        .singleElement()
        .matches(next -> next.restored().author().equals(job));
    assertThat(status().restoredFrom()).isEqualTo(job.report().lastCheckpoint().path());
    assertThat(status().holds("Healthy")).isTrue();
  }

  @Test
  void showsItsLoadWithoutAnAutoscalerAndKeepsItAcrossACrash() {
    world.load = 0.4;
    Job job = deploy("");
    world.advance(Duration.ofMinutes(5));
    assertThat(status().load().busy()).isEqualTo(40);

    api.watchers.add(version -> assertThat(version.getStatus().load()).isNotNull());
    world.load = 2;
    operators.crash();
    world.advance(Duration.ofMinutes(5));

    assertThat(status().load().busy()).isEqualTo(100);
    assertThat(status().load().sourceLag()).isGreaterThan(100_000);
    assertThat(world.truth.processing()).containsExactly(job);
  }

  private Job deploy(String yaml) {
    api.create(
        Specs.of("job: {jarURI: '%s'}".formatted(ModelRevisions.jar(Behaviour.HEALTHY)), yaml),
        null);
    world.advance(Duration.ofMinutes(2));
    assertThat(status().holds("Healthy")).isTrue();
    return world.truth.processing().get(0);
  }

  private void failEveryTwoMinutes(Job job, int times) {
    for (int i = 0; i < times; i++) {
      if (job.processing()) {
        job.failOver(Failure.Source.JOB, "java.io.IOException: the connection was reset");
      }
      operators.crash();
      world.advance(Duration.ofMinutes(2));
    }
  }

  private FlinkApplicationStatus status() {
    return api.stored().getStatus();
  }
}
