package io.flinkyarn.simulation;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.ledger.Deployment;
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

  /** Those on whose savepoint something has been committed. */
  private final Set<Long> spentNonces = new HashSet<>();

  private State committed;

  /** The job with which the committed state's line began. */
  private Job founder;

  /** When a deployment was first seen to be the current one, and its revision. */
  private record Sighting(long time, String fingerprint) {}

  /** By job id. */
  private final Map<String, Sighting> promotions = new HashMap<>();

  private final Map<String, Sighting> rollbacks = new HashMap<>();

  private final Set<String> stable = new HashSet<>();

  private long born;
  private boolean finished;

  StatePromise(World world, Wishes wishes) {
    this.world = world;
    this.wishes = wishes;
  }

  /** The resource was deleted and its job ended, so the next of its name owes it nothing. */
  void beginAnew() {
    started.clear();
    spentNonces.clear();
    committed = null;
    founder = null;
    born = world.millis();
  }

  void commits(Job job, State state) {
    if (committed == null || !state.holds(committed)) {
      founder = job;
    }
    if (committed == null || !job.equals(committed.author())) {
      rewindsOf(job).map(Wish::nonce).toList().forEach(spentNonces::add);
    }
    committed = state;
    finished = false;
  }

  void see(Deployment current) {
    var sighting = new Sighting(world.millis(), current.revision().fingerprint());
    promotions.putIfAbsent(current.jobId(), sighting);
    if (current.purpose() == Action.Type.ROLLBACK) {
      rollbacks.putIfAbsent(current.jobId(), sighting);
    }
    if (current.reached(Deployment.Stage.STABLE)) {
      stable.add(current.jobId());
    }
  }

  /** When its start was written down or it was launched, whichever came first. */
  long chosen(Job job) {
    Sighting promotion = promotions.get(job.setup().jobId());
    return promotion == null ? job.launched() : Math.min(promotion.time(), job.launched());
  }

  /** Whether the manifest's savepoint has yet to be started from. */
  boolean awaitsRewind(Wish wish) {
    return wish.nonce() != null && wish.seed() != null && !spentNonces.contains(wish.nonce());
  }

  void finishes(Job job) {
    finished |= !job.setup().batch();
  }

  /** What is wrong with the state that a job has begun to process from; null if nothing. */
  String objectionTo(Job job) {
    if (started.contains(job)) {
      return null;
    }
    State from = job.restored();
    String objection = null;
    if (!job.setup().foreign()
        && !carriesOn(from)
        && !(from == null ? mayStartEmpty(job) : rewinds(job))) {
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
    return copyRemains
            || askedToStartEmpty()
            || isAFreshStartRolledBack()
            || startedSince(committed.author()).anyMatch(this::rewinds)
        ? null
        : "the only copy of " + committed + " is deleted";
  }

  private boolean holdsCommitted(String path) {
    return world.truth.stateAt(path).holds(committed);
  }

  /**
   * A job that is recovered after its stop goes back behind that savepoint, which is Flink's doing.
   */
  private boolean carriesOn(State from) {
    return from != null
        && (committed == null
            || from.holds(committed)
            || from.follows(committed)
            || isOfALaterJob(from)
            || isAStableRewind(from));
  }

  /** A rewind holds once its job is stable, though a batch job never commits. */
  private boolean isAStableRewind(State from) {
    return startedSince(committed.author())
        .skip(1)
        .anyMatch(
            job ->
                stable.contains(job.report().id()) && from.equals(job.restored()) && rewinds(job));
  }

  /** That job's own start has been judged, and a savepoint of it may never have been committed. */
  private boolean isOfALaterJob(State from) {
    return startedSince(committed.author()).skip(1).anyMatch(job -> job.equals(from.author()));
  }

  private boolean mayStartEmpty(Job job) {
    if (committed == null) {
      return wishes.since(born).stream()
          .anyMatch(wish -> wish.stateless() || wish.spec().job().initialSavepointPath() == null);
    }
    boolean rollsBackOverAFreshStart = founder.restored() == null && ranBefore(job, founder);
    boolean stateIsUntraceable =
        started.subList(started.indexOf(committed.author()), started.size()).stream()
            .anyMatch(earlier -> UNTRACEABLE.contains(earlier.setup().behaviour()));
    return askedToStartEmpty()
        || isAFreshStartRolledBack()
        || (everStateless() && (rollsBackOverAFreshStart || stateIsUntraceable));
  }

  private boolean everStateless() {
    return wishes.since(born).stream().anyMatch(Wish::stateless);
  }

  /**
   * The rollback of a stateless start sets aside what that committed, even if an edit or a delete
   * overtakes it.
   */
  private boolean isAFreshStartRolledBack() {
    return founder.restored() == null
        && started.indexOf(founder) > 0
        && everStateless()
        && rollbacks.values().stream()
            .anyMatch(rollback -> rollback.time() > committed.author().launched());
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
    Stream<String> ran =
        startedSince(author)
            .filter(later -> later.launched() <= wish.time())
            .map(later -> later.setup().fingerprint());
    Stream<String> promoted =
        promotions.values().stream()
            .filter(later -> later.time() > author.launched() && later.time() <= wish.time())
            .map(Sighting::fingerprint);
    return Stream.concat(ran, promoted).anyMatch(other -> !other.equals(wish.fingerprint()));
  }

  private Stream<Job> startedSince(Job job) {
    return started.stream().dropWhile(earlier -> !earlier.equals(job));
  }

  private boolean rewinds(Job job) {
    return rewindsOf(job).findAny().isPresent();
  }

  /** A rewind excuses only the job of its own manifest, and only until that has committed. */
  private Stream<Wish> rewindsOf(Job job) {
    return manifestsOf(job)
        .filter(wish -> awaitsRewind(wish) && wish.seed().equals(job.restored()));
  }

  private Stream<Wish> manifestsOf(Job job) {
    return wishes.since(born).stream()
        .filter(wish -> wish.fingerprint().equals(job.setup().fingerprint()));
  }

  /** The job's own manifest must allow it. A rollback may drop what the failed revision added. */
  private boolean mayDropState(Job job, State from) {
    return manifestsOf(job)
            .anyMatch(wish -> Boolean.TRUE.equals(wish.spec().job().allowNonRestoredState()))
        || rollbacks.values().stream()
            .anyMatch(
                rollback ->
                    rollback.time() > from.author().launched()
                        && rollback.fingerprint().equals(job.setup().fingerprint()));
  }

  private boolean ranBefore(Job job, Job other) {
    return started.subList(0, started.indexOf(other)).stream()
        .anyMatch(earlier -> earlier.setup().fingerprint().equals(job.setup().fingerprint()));
  }
}
