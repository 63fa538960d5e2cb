package io.flinkyarn.simulation;

import static io.flinkyarn.api.ScheduledRun.Result.FAILED;
import static io.flinkyarn.api.ScheduledRun.Result.FINISHED;
import static io.flinkyarn.api.ScheduledRun.Result.INTERRUPTED;
import static io.flinkyarn.api.ScheduledRun.Result.MISSED;
import static io.flinkyarn.api.ScheduledRun.Result.RUNNING;
import static io.flinkyarn.api.ScheduledRun.Result.SKIPPED;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.Phase;
import io.flinkyarn.api.ScheduledRun;
import io.flinkyarn.api.Specs;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.model.Behaviour;
import io.flinkyarn.model.Job;
import io.flinkyarn.model.ModelRevisions;
import io.flinkyarn.model.Truth;
import io.flinkyarn.model.World;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Jobs with a schedule, with the real reconciler against the models. Times are minutes since a full
 * hour.
 */
class ScheduleTest {
  private static final String EVERY_TEN = "cron: '*/10 * * * *'";

  private final List<Job> started = new ArrayList<>();
  private final Map<String, Instant> timeOfJob = new HashMap<>();
  private Dice dice;
  private World world;
  private ApiServer api;
  private Operators operators;
  private Instant hour;

  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("schedules", 8));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void eachTimeRunsOnceWhateverBefallsTheOperator(long seed) {
    create(seed, Behaviour.BATCH, "schedule: {cron: '*/2 * * * *', catchUp: all}");
    until(1.5);
    operators.weather = Weather.random(dice);
    for (int i = 0; i < 40; i++) {
      switch ((int) dice.upTo(9)) {
        case 0 -> operators.crash();
        case 1 -> operators.replaceLeader();
        case 2 -> api.wipeStatus();
        case 3 -> api.create(api.stored().asApplication(), dice.oneOf(api.backups()).getStatus());
        case 4 -> editJob(job -> job.withArgs(List.of(world.now().toString())));
        case 5 -> {
          api.down = true;
          world.advance(Duration.ofMillis(dice.upTo(200_000)));
          api.down = false;
        }
        default -> {}
      }
      world.advance(Duration.ofMillis(dice.upTo(30_000)));
    }
    operators.weather = Weather.CALM;
    until(71.9);

    assertThat(runs()).isEqualTo(IntStream.rangeClosed(1, 35).mapToObj(i -> 2 * i).toList());
    assertThat(status().schedule().runs()).hasSize(10).allMatch(run -> run.result() == FINISHED);
    assertThat(new Rest(world, api, operators.lateFolders).unrest()).isNull();
  }

  @ParameterizedTest
  @EnumSource(names = {"BATCH", "BOUNDED"})
  void nothingRunsBeforeItsTimeAndAnEditWaitsForTheNext(Behaviour behaviour) {
    create(behaviour, "schedule: {%s}".formatted(EVERY_TEN));
    until(9.9);

    assertThat(started).isEmpty();
    assertThat(reason()).isEqualTo("Scheduled");
    assertThat(status().holds("Ready")).isTrue();
    assertThat(status().schedule().next()).isEqualTo(at(10));

    until(15);
    editJob(job -> job.withArgs(List.of("v2")));
    until(19.9);

    assertThat(runs()).containsExactly(10);
    assertThat(status().holds("Ready")).isTrue();

    until(25);

    assertThat(runs()).containsExactly(10, 20);
    assertThat(started.get(1).restored()).isNull();
    assertThat(status().history().get(0).generation()).isEqualTo(2);
    assertThat(status().phase()).isEqualTo(Phase.FINISHED);
    assertThat(status().lastAction().result()).isEqualTo(Action.Result.SUCCEEDED);
    assertThat(status().lastAction().downtime()).isNull();
  }

  @Test
  void aBadEditIsRefusedAtOnceAndTheLastGoodRevisionRunsOn() {
    create(Behaviour.BATCH, "schedule: {%s}".formatted(EVERY_TEN));
    until(15);
    edit(spec -> spec.withRestartNonce(1L).withJob(spec.job().withJarURI(Owner.MISSING)));
    until(16);

    assertThat(reason()).isEqualTo("InvalidSpec");

    until(35);

    assertThat(runs()).containsExactly(10, 20, 30);
    assertThat(results()).containsOnly(FINISHED);
    assertThat(reason()).isEqualTo("InvalidSpec");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          cron: '61 * * * *'                          | schedule.cron "61 * * * *" is not a cron expression
          cron: '0 0 30 2 *'                          | a date that never comes
          cron: '* * * * *', timeZone: Berlin         | schedule.timeZone "Berlin" is not a time zone
          cron: '* * * * *', startWithin: 1s          | schedule.startWithin 1s leaves no time
          """)
  void aBadScheduleRunsNothing(String schedule, String message) {
    create(Behaviour.BATCH, "schedule: {%s}".formatted(schedule));
    until(15);

    assertThat(started).isEmpty();
    assertThat(status().holds("Stalled")).isTrue();
    assertThat(status().conditions().get(0).message()).contains(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          catchUp: latest                 | 10 40       | 20 | 30
          catchUp: all                    | 10 20 30 40 |    |
          catchUp: all, startWithin: 20m  | 10 30 40    | 20 |
          startWithin: 1m                 | 10          | 20 | 40
          """)
  void timesThatPassDuringASuspendFollowTheRules(
      String rules, String expected, Integer firstMissed, Integer lastMissed) {
    create(Behaviour.BATCH, "schedule: {%s, %s}".formatted(EVERY_TEN, rules));
    until(15);
    editJob(job -> job.withState(JobSpec.State.SUSPENDED));
    until(43);
    editJob(job -> job.withState(null));
    until(49);

    assertThat(runs())
        .isEqualTo(Arrays.stream(expected.split(" ", -1)).map(Integer::valueOf).toList());
    assertThat(
            status().schedule().runs().stream()
                .filter(run -> run.result() == MISSED)
                .map(run -> Arrays.asList(run.time(), run.through())))
        .isEqualTo(
            firstMissed == null
                ? List.of()
                : List.of(
                    Arrays.asList(at(firstMissed), lastMissed == null ? null : at(lastMissed))));
    assertThat(status().holds("Ready")).isTrue();
  }

  @Test
  void aTimeWaitsForTheRunBeforeIt() {
    create(Behaviour.HEALTHY, "schedule: {%s}, restart: {policy: Never}".formatted(EVERY_TEN));
    until(35);

    assertThat(runs()).containsExactly(10);
    assertThat(status().schedule().next()).isEqualTo(at(30));

    started.get(0).fail("java.lang.Error: bad luck");
    until(37);

    assertThat(runs()).containsExactly(10, 30);
    assertThat(results()).containsExactly(RUNNING, MISSED, FAILED);
    assertThat(status().schedule().runs().get(2).message()).contains("bad luck");
  }

  @Test
  void aTimeIsSkippedAndTheRunThatGoesOnStaysInTheShortestList() {
    create(
        Behaviour.HEALTHY,
        "schedule: {%s, overlap: skip, keep: 1}, restart: {policy: Never}".formatted(EVERY_TEN));
    until(35);
    started.get(0).fail("java.lang.Error: bad luck");
    until(39);

    assertThat(results()).containsExactly(SKIPPED, FAILED);
    assertThat(reason()).isEqualTo("JobFailed");

    until(42);

    assertThat(runs()).containsExactly(10, 40);
    assertThat(results()).containsExactly(RUNNING);
  }

  @Test
  void aRunThatEndedUnseenMakesNoTimeBeSkipped() {
    create(Behaviour.BATCH, "schedule: {%s, overlap: skip}".formatted(EVERY_TEN));
    while (started.isEmpty()) {
      world.advance(Duration.ofMillis(100));
    }
    api.pause(true);
    until(23);
    operators.crash();
    api.pause(false);
    until(29);

    assertThat(runs()).containsExactly(10, 20);
  }

  @Test
  void aTimeReplacesTheRunBeforeIt() {
    create(Behaviour.HEALTHY, "schedule: {%s, overlap: replace}".formatted(EVERY_TEN));
    until(35);

    assertThat(runs()).containsExactly(10, 20, 30);
    assertThat(results()).containsExactly(RUNNING, INTERRUPTED, INTERRUPTED);
  }

  @Test
  void aRestartADrainAndANonceKeepTheRunsTime() {
    create(Behaviour.HEALTHY, "schedule: {cron: '10 * * * *'}");
    until(15);
    started.get(0).jobManager().die();
    until(20);
    api.drain(null);
    until(25);

    assertThat(results()).containsExactly(INTERRUPTED);

    api.undrain();
    until(30);

    assertThat(results()).containsExactly(RUNNING);

    edit(spec -> spec.withRestartNonce(1L));
    until(60);

    assertThat(runs()).containsExactly(10, 10, 10, 10);
    assertThat(results()).containsExactly(RUNNING, INTERRUPTED);
  }

  @Test
  void anotherExpressionOwesNothingToThePastAndRemovingItRunsNothingAgain() {
    create(Behaviour.BATCH, "schedule: {cron: '10 * * * *'}");
    until(25);
    edit(
        spec ->
            spec.withSchedule(
                Specs.of("job: {jarURI: a}", "schedule: {cron: '20,30 * * * *'}").schedule()));
    until(35);
    edit(spec -> spec.withSchedule(null));
    until(95);

    assertThat(runs()).containsExactly(10, 30);
    assertThat(status().schedule()).isNull();
  }

  private void create(Behaviour behaviour, String yaml) {
    create(1, behaviour, yaml);
  }

  private void create(long seed, Behaviour behaviour, String yaml) {
    dice = new Dice(new SplittableRandom(seed));
    world = new World(dice.random());
    hour = world.now().truncatedTo(ChronoUnit.HOURS).plus(Duration.ofHours(1));
    until(0.5);
    api = new ApiServer(world);
    operators = new Operators(world, api, dice, Weather.CALM);
    api.watchers.add(
        version ->
            version
                .ledger()
                .map(Ledger::current)
                .ifPresent(
                    current -> timeOfJob.put(current.jobId(), current.start().scheduledFor())));
    world.truth.witness =
        new Truth.Witness() {
          @Override
          public void processes(Job job) {
            assertThat(world.truth.processing()).as("the jobs that run").isSubsetOf(job);
            assertThat(world.now()).isAfterOrEqualTo(timeOfJob.get(job.setup().jobId()));
            started.add(job);
          }
        };
    api.create(
        Specs.of(
            "job: {jarURI: '%s', upgradeMode: %s}"
                .formatted(
                    ModelRevisions.jar(behaviour),
                    behaviour == Behaviour.BATCH ? "savepoint" : "stateless"),
            yaml),
        null);
  }

  /** The time of each job that has processed data. */
  private List<Integer> runs() {
    return started.stream()
        .map(job -> (int) Duration.between(hour, timeOfJob.get(job.setup().jobId())).toMinutes())
        .toList();
  }

  private List<ScheduledRun.Result> results() {
    return status().schedule().runs().stream().map(ScheduledRun::result).toList();
  }

  private Instant at(double minute) {
    return hour.plusSeconds(Math.round(60 * minute));
  }

  private void until(double minute) {
    world.advance(Duration.between(world.now(), at(minute)));
  }

  private void editJob(UnaryOperator<JobSpec> change) {
    edit(spec -> spec.withJob(change.apply(spec.job())));
  }

  private void edit(UnaryOperator<FlinkApplicationSpec> change) {
    api.edit(change.apply(api.stored().asApplication()));
  }

  private String reason() {
    return status().conditions().get(0).reason();
  }

  private FlinkApplicationStatus status() {
    return api.stored().getStatus();
  }
}
