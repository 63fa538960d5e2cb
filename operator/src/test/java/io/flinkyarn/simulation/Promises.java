package io.flinkyarn.simulation;

import io.flinkyarn.api.FlinkApplicationSpec.DeletePolicy;
import io.flinkyarn.api.FlinkApplicationSpec.Handover;
import io.flinkyarn.api.SavepointFormat;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.model.Behaviour;
import io.flinkyarn.model.FlinkRun;
import io.flinkyarn.model.Job;
import io.flinkyarn.model.ModelRevisions;
import io.flinkyarn.model.State;
import io.flinkyarn.model.Truth;
import io.flinkyarn.model.World;
import io.flinkyarn.simulation.Wishes.Wish;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;

/** Checks the promises at the instant at which one could be broken. */
final class Promises implements Truth.Witness {
  /** How long after an edit the operator may still act on the manifest before it. */
  static final long LAG_MILLIS = 5_000;

  /** How long after it was decided an effect may still take place. */
  static final long LATE_MILLIS = 30_000;

  private static final List<String> CANNOT_START =
      List.of(
          ModelRevisions.jar(Behaviour.MAIN_THROWS),
          ModelRevisions.jar(Behaviour.JOB_MANAGER_DIES),
          ModelRevisions.jar(Behaviour.NEVER_REGISTERS));

  private final World world;
  private final Wishes wishes;
  private final StatePromise state;
  private final FinishPromise finish;
  private final SnapshotPromise snapshots;
  private final StopPromise stops;
  private final boolean roomy;
  private final boolean inSession;
  private final LongPredicate evicted;
  private final Map<String, Long> stableSince = new HashMap<>();
  private boolean everLaunched;
  private String broken;

  /**
   * A roomy queue always has space for a standby. The predicate tells whether the job has had to
   * leave its session since a time.
   */
  Promises(World world, ApiServer api, boolean roomy, LongPredicate evicted) {
    this.evicted = evicted;
    this.world = world;
    this.roomy = roomy;
    inSession = api.key().kind() == Workload.Kind.SESSION_JOB;
    wishes = new Wishes(world);
    state = new StatePromise(world, wishes);
    finish = new FinishPromise(wishes);
    snapshots = new SnapshotPromise(world, wishes, state, api.savepoints);
    stops = new StopPromise(world, wishes);
    world.truth.witness = this;
    api.watchers.add(this::see);
  }

  /** The first promise that was broken; null if none. */
  String broken() {
    return broken;
  }

  /** Notes that a promise is broken, unless the objection is null. */
  void check(String promise, String objection) {
    if (objection != null && broken == null) {
      broken = promise + ": " + objection;
      world.log(() -> "BROKEN " + broken);
    }
  }

  private void see(Workload version) {
    if (version == null) {
      if (wishes.latest().spec().deletePolicy() != DeletePolicy.ORPHAN) {
        check(
            "Nothing leaks",
            world.truth.processing().isEmpty()
                ? null
                : "the resource is gone, and its job runs on");
      }
      return;
    }
    wishes.see(version);
    if (version.getStatus() != null && version.getStatus().ledger() != null) {
      if (version.getStatus().ledger().closed() && version.isMarkedForDeletion()) {
        state.beginAnew();
        finish.beginAnew();
      }
      Deployment current = version.getStatus().ledger().current();
      if (current != null) {
        everLaunched = true;
        state.see(current);
        snapshots.see(current);
        stops.see(current);
        finish.see(current);
      }
      if (current != null && current.reached(Deployment.Stage.STABLE)) {
        stableSince.putIfAbsent(current.jobId(), world.millis());
      }
    }
  }

  @Override
  public void processes(Job job) {
    List<Job> writers = world.truth.processing();
    check("One writer", writers.size() == 1 ? null : writers + " process data at once");
    check(
        "A drain holds",
        isDrainedSince(state.chosen(job) - LATE_MILLIS) ? job + " was begun during a drain" : null);
    check("A finished job stays finished", finish.objectionTo(job));
    check("State is never lost", state.objectionTo(job));
  }

  private boolean isDrainedSince(long time) {
    List<Wish> since = wishes.since(time);
    return !since.isEmpty() && since.stream().allMatch(wish -> wish.drain() != null);
  }

  @Override
  public void commits(Job job, State committed) {
    state.commits(job, committed);
  }

  @Override
  public void rescales(Job job) {
    check(
        "State is never lost",
        job.report().lastCheckpoint() != null
                && job.setup().behaviour() != Behaviour.CHECKPOINTS_OFF
            ? null
            : job + " is rescaled with no checkpoint to go on from");
  }

  @Override
  public void finishes(Job job) {
    state.finishes(job);
    finish.finishes(job);
  }

  @Override
  public void stopDeletes(Job job, String checkpoint) {
    check("Named state is kept", snapshots.objectionToStopDeleting(job, checkpoint));
  }

  @Override
  public void stopRestarts(Job job, SavepointFormat format, String triggerId) {
    check("A harmful stop is not repeated", stops.objectionTo(job, format, triggerId));
  }

  /** A job that has run may be restarted whatever jar is named now. A session needs ids too. */
  @Override
  public void operatorTakesId() {
    boolean wanted =
        inSession
            || wishes.since(world.millis() - LATE_MILLIS).stream()
                .anyMatch(
                    wish ->
                        wish.wantsJob()
                            && (everLaunched || !wish.spec().job().jarURI().equals(Owner.MISSING)));
    check("Nothing leaks", wanted ? null : "an application id is taken, with nothing to launch");
  }

  /** Neither a bad edit nor anybody's silence is a reason to end a stable job. */
  @Override
  public void operatorEnds(Job job) {
    Long since = stableSince.get(job.setup().jobId());
    if (since != null
        && !job.revived()
        && !evicted.test(since - LAG_MILLIS)
        && !job.jobManager().node.wasIsolated()
        && !job.jobManager().application().report().ended()
        && wishes.since(since - LAG_MILLIS).stream().noneMatch(wish -> endsJob(wish, job, since))) {
      check(
          "A healthy job is not stopped",
          job + " is ended, though no workable manifest asks for it");
    }
  }

  private boolean endsJob(Wish wish, Job job, long stable) {
    if (!wish.wantsJob()) {
      return !wish.deleting() || wish.spec().deletePolicy() != DeletePolicy.ORPHAN;
    }
    if (wish.drain() != null) {
      return true;
    }
    String jar = wish.spec().job().jarURI();
    if (wish.fingerprint().equals(job.setup().fingerprint()) || jar.equals(Owner.MISSING)) {
      return false;
    }
    Handover handover = wish.spec().handover();
    // A rewind to a checkpoint cannot wait for a standby.
    boolean namesCheckpoint =
        String.valueOf(wish.spec().job().initialSavepointPath()).contains("/chk-");
    boolean warm =
        (handover == Handover.WARM || (handover == Handover.AUTO && roomy && !namesCheckpoint))
            && wish.time() > stable
            && job.report().restarts() == 0;
    return !(warm && (CANNOT_START.contains(jar) || dropsState(wish, job)));
  }

  /** Whether the job has an operator that the manifest neither has nor allows to be dropped. */
  private boolean dropsState(Wish wish, Job job) {
    return job.setup().behaviour() == Behaviour.EXTRA_STATE
        && wish.spec().job().jarURI().equals(ModelRevisions.jar(Behaviour.HEALTHY))
        && !wish.stateless()
        && wish.nonce() == null
        && !Boolean.TRUE.equals(wish.spec().job().allowNonRestoredState());
  }

  @Override
  public void operatorDeletes(String path) {
    List<String> doomed = world.truth.snapshotsUnder(path);
    check(
        "Only its own is touched",
        path.startsWith(FlinkRun.CHECKPOINTS) ? "the adopted job's " + path + " is deleted" : null);
    check("Savepoints are kept", snapshots.objectionToDeletingSavepoints(doomed));
    check("Named state is kept", snapshots.objectionToDeletingNamed(doomed));
    check("State is never lost", state.objectionToDeleting(doomed));
  }
}
