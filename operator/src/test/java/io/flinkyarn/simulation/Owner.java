package io.flinkyarn.simulation;

import io.flinkyarn.api.AutoscalerSpec;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.FlinkApplicationSpec.DeletePolicy;
import io.flinkyarn.api.FlinkApplicationSpec.Handover;
import io.flinkyarn.api.FlinkApplicationSpecBuilder;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.JobSpec.UpgradeMode;
import io.flinkyarn.api.JobSpecBuilder;
import io.flinkyarn.api.RestartSpec;
import io.flinkyarn.api.RollbackSpec;
import io.flinkyarn.api.SavepointsSpec;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.YarnSpec;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.model.AdaptiveScheduler;
import io.flinkyarn.model.Application;
import io.flinkyarn.model.Behaviour;
import io.flinkyarn.model.FlinkRun;
import io.flinkyarn.model.Job;
import io.flinkyarn.model.ModelRevisions;
import io.flinkyarn.model.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The person whose resource it is. */
final class Owner {
  static final String MISSING = World.ROOT + "/missing";

  private static final List<Behaviour> FAIL_THEIR_TRIAL =
      List.of(
          Behaviour.TASKS_FAIL_AT_ONCE,
          Behaviour.TASKS_FAIL_LATER,
          Behaviour.MAIN_THROWS,
          Behaviour.RESTORE_LOOP);
  private static final List<Behaviour> ADOPTED =
      List.of(
          Behaviour.HEALTHY,
          Behaviour.EXTRA_STATE,
          Behaviour.STOP_FAILS_JOB,
          Behaviour.NATIVE_SAVEPOINTS_ONLY);

  /** Those that work, one that makes the job fail, one without containers and one too high. */
  private static final List<Integer> PARALLELISMS =
      List.of(
          1,
          2,
          2,
          4,
          4,
          AdaptiveScheduler.HARMFUL,
          2 * AdaptiveScheduler.SLOTS,
          AdaptiveScheduler.MAX_PARALLELISM + 1);

  private static final String SHORT_TRIAL = "45s";
  private static final String LONG_TRIAL = "3m";

  enum Edit {
    NEW_CODE,
    MISSING_JAR,
    NEWER_FLINK,
    UPGRADE_MODE,
    HANDOVER,
    STATE,
    RESTART_NONCE,
    REWIND,
    REWIND_TO_OWN_STATE,
    SAVEPOINT,
    ROLLBACK_TIMEOUT,
    ALLOW_DROPPED_STATE,
    PRIORITY,
    PARALLELISM,
    AUTOSCALER,
    REVERT,
    PAUSE,
    DRAIN,
    DELETE
  }

  private final World world;
  private final ApiServer api;
  private final Dice dice;
  private final List<Edit> habits;
  private final List<Behaviour> programs;
  private final List<FlinkApplicationSpec> applied = new ArrayList<>();

  /** Whether its programs often lose an operator, which only some of its edits allow. */
  private final boolean dropsState;

  /** Whether its job runs under the adaptive scheduler. */
  private final boolean elastic;

  private long serial;

  Owner(World world, ApiServer api, Dice dice) {
    this.world = world;
    this.api = api;
    this.dice = dice;
    habits = dice.someOf(List.of(Edit.values()), 0.35);
    habits.addAll(List.of(Edit.NEW_CODE, Edit.NEW_CODE));
    programs = dice.someOf(List.of(Behaviour.values()), 0.15);
    programs.addAll(List.of(Behaviour.HEALTHY, Behaviour.HEALTHY, dice.oneOf(FAIL_THEIR_TRIAL)));
    dropsState = habits.contains(Edit.ALLOW_DROPPED_STATE) && dice.chance(0.5);
    if (dropsState) {
      programs.addAll(List.of(Behaviour.EXTRA_STATE, Behaviour.EXTRA_STATE));
    }
    if (api.key().kind() == Workload.Kind.SESSION_JOB) {
      programs.remove(Behaviour.SEVERAL_JOBS);
    }
    elastic = api.key().kind() == Workload.Kind.APPLICATION && dice.chance(0.25);
    if (elastic) {
      habits.addAll(
          Collections.nCopies(
              habits.size(), dice.chance(0.6) ? Edit.PARALLELISM : Edit.AUTOSCALER));
    }
  }

  void create() {
    FlinkApplicationSpec spec = valid(firstManifest());
    note("creates", spec);
    api.create(spec, null);
  }

  /** Starts a job by script, and makes a resource that takes it over. */
  void adopt() {
    Behaviour behaviour = dice.oneOf(ADOPTED);
    FlinkApplicationSpec first = firstManifest();
    FlinkApplicationSpec spec =
        first
            .withYarn(null)
            .withJob(
                first
                    .job()
                    .withJarURI(ModelRevisions.jar(behaviour))
                    .withInitialSavepointPath(null)
                    .withState(null));
    var draft = new ApiServer(world);
    draft.create(spec, null);
    Application script =
        FlinkRun.start(world, behaviour, Manifest.of(draft.stored()).fingerprint());
    world.advance(Duration.ofMillis(15_000 + dice.upTo(20_000)));
    note("creates", spec.withAdopt(script.toString()));
    api.create(spec.withAdopt(script.toString()), null);
  }

  private FlinkApplicationSpec firstManifest() {
    JobSpec job =
        JobSpecBuilder.builder()
            .jarURI(
                dice.chance(0.02)
                    ? MISSING
                    : ModelRevisions.jar(
                        dice.chance(0.5) ? Behaviour.HEALTHY : dice.oneOf(programs)))
            .state(dice.chance(0.02) ? JobSpec.State.SUSPENDED : null)
            .upgradeMode(dice.chance(0.3) ? null : dice.oneOf(List.of(UpgradeMode.values())))
            .initialSavepointPath(dice.chance(0.2) ? newSeed() : null)
            .allowNonRestoredState(dropsState ? true : null)
            .parallelism(elastic ? 1 : null)
            .checkStateFirst(dice.chance(0.3) ? true : null)
            .build();
    return FlinkApplicationSpecBuilder.builder()
        .job(job)
        .yarn(new YarnSpec(null, null, null, null, null, dice.chance(0.35) ? 3 : null, null))
        .flinkConfiguration(elastic ? ModelRevisions.ADAPTIVE : null)
        .flinkVersion(elastic && dice.chance(0.5) ? "2.3.0" : null)
        .handover(dice.oneOf(List.of(Handover.values())))
        .rollback(new RollbackSpec(!dice.chance(0.1), SHORT_TRIAL, "5s"))
        .restart(new RestartSpec(dice.chance(0.1) ? RestartSpec.Policy.NEVER : null, 2))
        .savepoints(
            new SavepointsSpec(
                dice.chance(0.15) ? "* * * * *" : null, dice.chance(0.4) ? 1 : null, null, "30s"))
        .build();
  }

  /** Less what the schema or a revision forbids beside several jobs. */
  private static FlinkApplicationSpec valid(FlinkApplicationSpec spec) {
    JobSpec job = spec.job();
    return job.jarURI().equals(ModelRevisions.jar(Behaviour.SEVERAL_JOBS))
        ? spec.withYarn(null)
            .withSavepoints(null)
            .withAdopt(null)
            .withAutoscaler(null)
            .withJob(
                job.withMultipleJobs(true)
                    .withUpgradeMode(UpgradeMode.STATELESS)
                    .withInitialSavepointPath(null)
                    .withSavepointRedeployNonce(null))
        : spec.withJob(job.withMultipleJobs(null));
  }

  void act() {
    if (api.stored() == null) {
      create();
      return;
    }
    switch (dice.oneOf(habits)) {
      case NEW_CODE -> release(dice.oneOf(programs));
      case MISSING_JAR -> editJob(job -> job.withJarURI(MISSING));
      case NEWER_FLINK -> edit(spec -> spec.withFlinkVersion("2.3.0"));
      case UPGRADE_MODE ->
          editJob(job -> job.withUpgradeMode(dice.oneOf(List.of(UpgradeMode.values()))));
      case HANDOVER -> edit(spec -> spec.withHandover(dice.oneOf(List.of(Handover.values()))));
      case STATE -> editJob(job -> job.withState(otherState(job)));
      case RESTART_NONCE -> edit(spec -> spec.withRestartNonce(++serial));
      case REWIND -> rewind(dice.chance(0.2) ? MISSING : newSeed());
      case REWIND_TO_OWN_STATE -> ownState().ifPresent(this::rewind);
      case SAVEPOINT -> api.savepoints.request(api.key());
      case ROLLBACK_TIMEOUT ->
          edit(
              spec ->
                  withTrial(
                      spec, spec.rollback().timeout().equals(SHORT_TRIAL) ? "1m" : SHORT_TRIAL));
      case ALLOW_DROPPED_STATE -> editJob(job -> job.withAllowNonRestoredState(dice.chance(0.7)));
      case PRIORITY ->
          edit(
              spec ->
                  spec.withYarn(
                      new YarnSpec(
                          null,
                          null,
                          null,
                          (int) ++serial,
                          null,
                          spec.yarn() == null ? null : spec.yarn().attempts(),
                          null)));
      case PARALLELISM -> editJob(job -> job.withParallelism(dice.oneOf(PARALLELISMS)));
      case AUTOSCALER -> changeAutoscaler();
      case REVERT -> edit(spec -> dice.oneOf(applied));
      case PAUSE -> pause();
      case DRAIN -> drain();
      case DELETE -> delete(dice.oneOf(List.of(DeletePolicy.values())));
    }
  }

  /** The way out that every stalled status offers, with time for the slowest of launchers. */
  void startAfresh() {
    edit(
        spec ->
            withTrial(spec, LONG_TRIAL)
                .withRestartNonce(++serial)
                .withHandover(Handover.AUTO)
                .withAdopt(null)
                .withJob(
                    newCode(spec.job(), Behaviour.HEALTHY)
                        .withParallelism(elastic ? 1 : null)
                        .withState(JobSpec.State.RUNNING)
                        .withUpgradeMode(UpgradeMode.STATELESS)
                        .withInitialSavepointPath(null)
                        .withSavepointRedeployNonce(null)));
  }

  void askFor(JobSpec.State state) {
    editJob(job -> job.withState(state));
  }

  void delete(DeletePolicy policy) {
    edit(spec -> spec.withDeletePolicy(policy));
    world.log(() -> "the owner deletes the resource");
    api.delete();
  }

  /**
   * Removes the resource behind the operator's back, and brings back some earlier version of it.
   */
  void restoreFromBackup() {
    Workload backup = dice.oneOf(api.backups());
    boolean withStatus = dice.chance(0.7);
    note("restores, " + (withStatus ? "with" : "without") + " its status,", backup.asApplication());
    api.create(backup.asApplication(), withStatus ? backup.getStatus() : null);
  }

  /** One that fails at every restore often gets a long trial, which it must not use up. */
  private void release(Behaviour behaviour) {
    edit(
        spec -> {
          JobSpec job = newCode(spec.job(), behaviour);
          return withTrial(
                  spec,
                  behaviour == Behaviour.RESTORE_LOOP && dice.chance(0.5)
                      ? LONG_TRIAL
                      : SHORT_TRIAL)
              .withJob(dropsState ? job.withAllowNonRestoredState(dice.chance(0.5)) : job);
        });
  }

  private static FlinkApplicationSpec withTrial(FlinkApplicationSpec spec, String timeout) {
    return spec.withRollback(
        new RollbackSpec(spec.rollback().enabled(), timeout, spec.rollback().stableAfter()));
  }

  /** It decides within seconds, so that its rescales meet the other edits and the faults. */
  private void changeAutoscaler() {
    world.load = dice.oneOf(List.of(0.2, 1.5, 3.0, 6.0));
    var autoscaler =
        new AutoscalerSpec(
            dice.chance(0.15) ? AutoscalerSpec.Mode.RECOMMEND : null,
            null,
            null,
            null,
            "20s",
            "10s",
            "10s",
            null,
            null);
    edit(spec -> spec.withAutoscaler(elastic && dice.chance(0.8) ? autoscaler : null));
  }

  private void rewind(String path) {
    editJob(job -> job.withInitialSavepointPath(path).withSavepointRedeployNonce(++serial));
  }

  /** The running job's newest checkpoint, or a savepoint that has a resource. */
  private Optional<String> ownState() {
    List<String> savepoints = api.savepoints.paths();
    if (!savepoints.isEmpty() && dice.chance(0.5)) {
      return Optional.of(dice.oneOf(savepoints));
    }
    List<Job> running = world.truth.processing();
    running.forEach(Job::retainCheckpoints);
    return running.stream()
        .flatMap(job -> Stream.ofNullable(job.report().lastCheckpoint()))
        .map(checkpoint -> checkpoint.path())
        .filter(path -> world.truth.stateAt(path) != null)
        .findFirst();
  }

  private JobSpec.State otherState(JobSpec job) {
    boolean running = job.state() == null || job.state() == JobSpec.State.RUNNING;
    return running || dice.chance(0.2)
        ? dice.oneOf(List.of(JobSpec.State.SUSPENDED, JobSpec.State.CANCELLED))
        : JobSpec.State.RUNNING;
  }

  private JobSpec newCode(JobSpec job, Behaviour behaviour) {
    return job.withJarURI(ModelRevisions.jar(behaviour)).withArgs(List.of("v" + ++serial));
  }

  private String newSeed() {
    String path = World.ROOT + "/seeds/savepoint-" + ++serial;
    world.truth.plant(path);
    return path;
  }

  private void pause() {
    world.log(() -> "the owner pauses the resource");
    api.pause(true);
    world.after(
        dice.upTo(40_000),
        () -> {
          if (api.stored() != null) {
            world.log(() -> "the pause ends");
            api.pause(false);
          }
        });
  }

  private void drain() {
    String fallbackAfter = dice.chance(0.5) ? null : dice.oneOf(List.of("0s", "3s", "15s"));
    world.log(() -> "the resource is drained, with a fall-back after " + fallbackAfter);
    api.drain(fallbackAfter);
    world.after(
        dice.upTo(dice.chance(0.3) ? 5_000 : 60_000),
        () -> {
          if (api.stored() != null) {
            world.log(() -> "the drain is lifted");
            api.undrain();
          }
        });
  }

  private void editJob(UnaryOperator<JobSpec> change) {
    edit(spec -> spec.withJob(change.apply(spec.job())));
  }

  private void edit(UnaryOperator<FlinkApplicationSpec> change) {
    FlinkApplicationSpec spec = valid(change.apply(api.stored().asApplication()));
    note("applies", spec);
    api.edit(spec);
  }

  private void note(String verb, FlinkApplicationSpec spec) {
    applied.add(spec);
    world.log(
        () ->
            "the owner " + verb + " " + spec.toString().replaceAll("\\w+=null(, )?|\\w+Spec", ""));
  }
}
