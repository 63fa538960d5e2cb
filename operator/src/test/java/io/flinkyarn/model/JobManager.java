package io.flinkyarn.model;

/** A JobManager's process, with at most one TaskManager and one job, which it outlives. */
public final class JobManager {
  private final World world;
  private final Application application;
  private final int attempt;
  final ModelLauncher launcher;
  private Job job;
  private int taskManagers;
  private boolean alive = true;

  /** While it is set the operator gets no answer. The job runs on. */
  public boolean unreachable;

  JobManager(World world, Application application, int keptTaskManagers) {
    this.world = world;
    this.application = application;
    this.attempt = application.report().attempt();
    this.launcher = new ModelLauncher(world, this);
    if (attempt > 1) {
      // One that was lost or on its way is asked for again.
      after(100, keptTaskManagers > 0 ? 1_000 : 5_000, this::taskManagerRegisters);
    }
    if (application.persisted != null) {
      after(
          100,
          9_000,
          () -> {
            job = application.persisted;
            job.recoverIn(this);
          });
    }
  }

  public String address() {
    return "node-" + application + ":" + (8080 + attempt);
  }

  public boolean alive() {
    return alive;
  }

  /** Null until the launcher has submitted it, or {@code main} has thrown. */
  public Job job() {
    return job;
  }

  public Application application() {
    return application;
  }

  Setup setup() {
    return application.setup();
  }

  int taskManagers() {
    return taskManagers;
  }

  /** Does something later, unless the process has gone by then. */
  void after(long least, long most, Runnable action) {
    world.after(
        world.between(least, most),
        () -> {
          if (alive) {
            action.run();
          }
        });
  }

  Job newJob() {
    job = new Job(world, this);
    application.allocate();
    return job;
  }

  void taskManagerRegisters() {
    if (!alive) {
      return;
    }
    taskManagers = 1;
    launcher.prime();
    if (job != null) {
      job.deploy();
    }
  }

  public void loseTaskManager() {
    if (alive && taskManagers > 0) {
      taskManagers = 0;
      if (job != null) {
        job.loseTaskManager();
      }
      after(2_000, 20_000, this::taskManagerRegisters);
    }
  }

  /** YARN notices a little later. */
  public void die() {
    if (!alive) {
      return;
    }
    exit();
    world.after(world.between(100, 3_000), application::loseJobManager);
  }

  /** In order: a running job is suspended, which leaves its checkpoints and no archive. */
  public void shutDown() {
    after(
        10,
        1_000,
        () -> {
          application.unregister();
          world.disk.delete(setup().staging());
          application.haData().forEach(world.disk::delete);
          exit();
        });
  }

  void operatorEndsJob() {
    if (alive && job != null && !job.ended()) {
      world.truth.operatorEnds(job);
    }
  }

  void exit() {
    if (alive) {
      alive = false;
      world.log(() -> "the JobManager of " + application + " is gone");
      if (job != null) {
        job.halt();
      }
    }
  }

  @Override
  public String toString() {
    return application.toString();
  }
}
