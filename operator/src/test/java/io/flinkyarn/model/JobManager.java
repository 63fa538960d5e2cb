package io.flinkyarn.model;

/** A JobManager's process, with at most one TaskManager and one job, which it outlives. */
public final class JobManager {
  private final World world;
  private final Application application;
  final ModelLauncher launcher;
  private Job job;
  private int taskManagers;
  private boolean alive = true;

  /** While it is set the operator gets no answer. The job runs on. */
  public boolean unreachable;

  JobManager(World world, Application application) {
    this.world = world;
    this.application = application;
    this.launcher = new ModelLauncher(world, this);
  }

  public String address() {
    return "node-" + application + ":8081";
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
    exit();
    world.after(world.between(100, 3_000), () -> application.fail("exitCode: 137"));
  }

  /** In order: a running job is suspended, which leaves its checkpoints and no archive. */
  public void shutDown() {
    after(
        10,
        1_000,
        () -> {
          application.unregister();
          world.disk.delete(setup().staging());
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
