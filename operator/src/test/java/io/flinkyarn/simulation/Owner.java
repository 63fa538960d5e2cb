package io.flinkyarn.simulation;

import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.FlinkApplicationSpec.DeletePolicy;
import io.flinkyarn.api.FlinkApplicationSpec.Handover;
import io.flinkyarn.api.FlinkApplicationSpecBuilder;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.JobSpec.UpgradeMode;
import io.flinkyarn.api.JobSpecBuilder;
import io.flinkyarn.api.RestartSpec;
import io.flinkyarn.api.RollbackSpec;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.YarnSpec;
import io.flinkyarn.model.Behaviour;
import io.flinkyarn.model.ModelRevisions;
import io.flinkyarn.model.World;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** The person whose resource it is. */
final class Owner {
  static final String MISSING = World.ROOT + "/missing";

  private static final List<Behaviour> FAIL_THEIR_TRIAL =
      List.of(Behaviour.TASKS_FAIL_AT_ONCE, Behaviour.TASKS_FAIL_LATER, Behaviour.MAIN_THROWS);

  enum Edit {
    NEW_CODE,
    MISSING_JAR,
    NEWER_FLINK,
    UPGRADE_MODE,
    HANDOVER,
    STATE,
    RESTART_NONCE,
    REWIND,
    ALLOW_DROPPED_STATE,
    PRIORITY,
    REVERT,
    PAUSE,
    DELETE
  }

  private final World world;
  private final ApiServer api;
  private final Dice dice;
  private final List<Edit> habits;
  private final List<Behaviour> programs;
  private final List<FlinkApplicationSpec> applied = new ArrayList<>();
  private long serial;

  Owner(World world, ApiServer api, Dice dice) {
    this.world = world;
    this.api = api;
    this.dice = dice;
    habits = dice.someOf(List.of(Edit.values()), 0.35);
    habits.addAll(List.of(Edit.NEW_CODE, Edit.NEW_CODE));
    programs = dice.someOf(List.of(Behaviour.values()), 0.15);
    programs.addAll(List.of(Behaviour.HEALTHY, Behaviour.HEALTHY, dice.oneOf(FAIL_THEIR_TRIAL)));
  }

  void create() {
    JobSpec job =
        JobSpecBuilder.builder()
            .jarURI(ModelRevisions.jar(dice.chance(0.5) ? Behaviour.HEALTHY : dice.oneOf(programs)))
            .upgradeMode(dice.chance(0.3) ? null : dice.oneOf(List.of(UpgradeMode.values())))
            .initialSavepointPath(dice.chance(0.2) ? newSeed() : null)
            .build();
    FlinkApplicationSpec spec =
        FlinkApplicationSpecBuilder.builder()
            .job(job)
            .yarn(new YarnSpec(null, null, null, null, null, dice.chance(0.35) ? 3 : null, null))
            .handover(dice.oneOf(List.of(Handover.values())))
            .rollback(new RollbackSpec(!dice.chance(0.1), "45s", "5s"))
            .restart(new RestartSpec(dice.chance(0.1) ? RestartSpec.Policy.NEVER : null, 2))
            .build();
    note("creates", spec);
    api.create(spec, null);
  }

  void act() {
    if (api.stored() == null) {
      create();
      return;
    }
    switch (dice.oneOf(habits)) {
      case NEW_CODE -> editJob(job -> newCode(job, dice.oneOf(programs)));
      case MISSING_JAR -> editJob(job -> job.withJarURI(MISSING));
      case NEWER_FLINK -> edit(spec -> spec.withFlinkVersion("2.3.0"));
      case UPGRADE_MODE ->
          editJob(job -> job.withUpgradeMode(dice.oneOf(List.of(UpgradeMode.values()))));
      case HANDOVER -> edit(spec -> spec.withHandover(dice.oneOf(List.of(Handover.values()))));
      case STATE -> editJob(job -> job.withState(otherState(job)));
      case RESTART_NONCE -> edit(spec -> spec.withRestartNonce(++serial));
      case REWIND ->
          editJob(
              job ->
                  job.withInitialSavepointPath(dice.chance(0.2) ? MISSING : newSeed())
                      .withSavepointRedeployNonce(++serial));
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
      case REVERT -> edit(spec -> dice.oneOf(applied));
      case PAUSE -> pause();
      case DELETE -> delete(dice.oneOf(List.of(DeletePolicy.values())));
    }
  }

  /** The way out that every stalled status offers. */
  void startAfresh() {
    edit(
        spec ->
            spec.withRestartNonce(++serial)
                .withHandover(Handover.AUTO)
                .withJob(
                    newCode(spec.job(), Behaviour.HEALTHY)
                        .withState(JobSpec.State.RUNNING)
                        .withUpgradeMode(UpgradeMode.STATELESS)
                        .withInitialSavepointPath(null)
                        .withSavepointRedeployNonce(null)));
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

  private void editJob(UnaryOperator<JobSpec> change) {
    edit(spec -> spec.withJob(change.apply(spec.job())));
  }

  private void edit(UnaryOperator<FlinkApplicationSpec> change) {
    FlinkApplicationSpec spec = change.apply(api.stored().asApplication());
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
