package io.flinkyarn.simulation;

import io.flinkyarn.model.Behaviour;
import io.flinkyarn.model.Job;
import io.flinkyarn.model.State;
import io.flinkyarn.model.World;
import io.flinkyarn.simulation.Wishes.Wish;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** A job starts empty, or from older state than was committed, only where the manifest asks. */
final class StatePromise {
  /** Jobs whose newest state the operator may have no way to name. */
  private static final Set<Behaviour> UNTRACEABLE =
      EnumSet.of(Behaviour.CHECKPOINTS_OFF, Behaviour.CHECKPOINTS_IN_MEMORY, Behaviour.UNHELD);

  private final World world;
  private final Wishes wishes;
  private final List<Job> started = new ArrayList<>();
  private final Set<State> spentSeeds = new HashSet<>();
  private State committed;

  /** The job with which the committed state's line began. */
  private Job founder;

  /** When each rollback was first seen to be launched, by its job's id. */
  private final Map<String, Long> rollbacks = new HashMap<>();

  private long born;
  private boolean finished;

  StatePromise(World world, Wishes wishes) {
    this.world = world;
    this.wishes = wishes;
  }

  /** The resource was deleted and its job ended, so the next of its name owes it nothing. */
  void beginAnew() {
    started.clear();
    spentSeeds.clear();
    committed = null;
    founder = null;
    born = world.millis();
  }

  void commits(Job job, State state) {
    if (committed == null || !state.holds(committed)) {
      founder = job;
      spentSeeds.add(job.restored());
    }
    committed = state;
    finished = false;
  }

  void rollsBack(String jobId) {
    rollbacks.putIfAbsent(jobId, world.millis());
  }

  void finishes() {
    finished = true;
  }

  /** What is wrong with the state that a job has begun to process from; null if nothing. */
  String objectionTo(Job job) {
    if (started.contains(job)) {
      return null;
    }
    State from = job.restored();
    String objection = null;
    if (!carriesOn(from)
        && !(from == null ? mayStartEmpty(job) : pendingSeeds().anyMatch(from::equals))) {
      objection =
          job
              + " starts from "
              + Objects.toString(from, "nothing")
              + ", but "
              + committed
              + " was committed";
    } else if (from != null
        && from.extra
        && job.setup().behaviour() != Behaviour.EXTRA_STATE
        && !mayDropState(job, from)) {
      objection = job + " drops an operator's state from " + from;
    }
    started.add(job);
    return objection;
  }

  /** What is wrong with deleting these snapshots; null if nothing. */
  String objectionToDeleting(List<String> doomed) {
    if (committed == null || finished || doomed.stream().noneMatch(this::holdsCommitted)) {
      return null;
    }
    boolean copyRemains =
        world.truth.snapshotsUnder(World.ROOT).stream()
            .anyMatch(path -> !doomed.contains(path) && holdsCommitted(path));
    return copyRemains || askedToStartEmpty() || pendingSeeds().findAny().isPresent()
        ? null
        : "the only copy of " + committed + " is deleted";
  }

  private boolean holdsCommitted(String path) {
    return world.truth.stateAt(path).holds(committed);
  }

  private boolean carriesOn(State from) {
    return from != null && (committed == null || from.holds(committed));
  }

  private boolean mayStartEmpty(Job job) {
    if (committed == null) {
      return wishes.since(born).stream()
          .anyMatch(wish -> wish.stateless() || wish.spec().job().initialSavepointPath() == null);
    }
    boolean everStateless = wishes.since(born).stream().anyMatch(Wish::stateless);
    // An edit can overtake such a rollback, and then carries on from what that was to start from.
    boolean overtakesARollback =
        rollbacks.values().stream().anyMatch(time -> time > committed.author().launched());
    boolean rollsBackOverAFreshStart =
        founder.restored() == null
            && (ranBefore(job, founder) || (overtakesARollback && started.indexOf(founder) > 0));
    boolean stateIsUntraceable =
        started.subList(started.indexOf(committed.author()), started.size()).stream()
            .anyMatch(earlier -> UNTRACEABLE.contains(earlier.setup().behaviour()));
    return askedToStartEmpty()
        || (everStateless && (rollsBackOverAFreshStart || stateIsUntraceable));
  }

  /**
   * A stateless manifest asks for an empty start, unless the committed state is already that of its
   * own job: a mere restart must carry on.
   */
  private boolean askedToStartEmpty() {
    Job author = committed.author();
    List<Wish> since = wishes.since(author.launched() - Promises.LAG_MILLIS);
    boolean parked = false;
    for (Wish wish : since) {
      parked |= !wish.wantsJob();
      if (wish.stateless()
          && wish.wantsJob()
          && (parked
              || !wish.fingerprint().equals(author.setup().fingerprint())
              || replacesALaterJob(wish, author))) {
        return true;
      }
    }
    return false;
  }

  /** A job that has committed nothing, such as a rollback's, can be upgraded from all the same. */
  private boolean replacesALaterJob(Wish wish, Job author) {
    return started.stream()
        .dropWhile(job -> !job.equals(author))
        .anyMatch(
            later ->
                later.launched() <= wish.time()
                    && !later.setup().fingerprint().equals(wish.fingerprint()));
  }

  /** A seed is good until something has been committed on top of it. */
  private Stream<State> pendingSeeds() {
    return wishes.since(born).stream()
        .map(wish -> wish.spec().job())
        .filter(job -> job.savepointRedeployNonce() != null)
        .map(job -> world.truth.stateAt(job.initialSavepointPath()))
        .filter(seed -> seed != null && !spentSeeds.contains(seed));
  }

  /** A rollback may drop what the failed revision added. */
  private boolean mayDropState(Job job, State from) {
    return ranBefore(job, from.author())
        || wishes.since(born).stream()
            .anyMatch(wish -> Boolean.TRUE.equals(wish.spec().job().allowNonRestoredState()));
  }

  private boolean ranBefore(Job job, Job other) {
    return started.subList(0, started.indexOf(other)).stream()
        .anyMatch(earlier -> earlier.setup().fingerprint().equals(job.setup().fingerprint()));
  }
}
