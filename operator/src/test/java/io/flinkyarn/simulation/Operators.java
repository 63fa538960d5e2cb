package io.flinkyarn.simulation;

import io.flinkyarn.api.Workload;
import io.flinkyarn.model.World;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Keeps an operator running, and does to its calls what the weather says. */
final class Operators {
  private static final Set<String> CHANGES =
      Set.of(
          "create",
          "makeFolder",
          "delete",
          "newApplicationId",
          "submit",
          "kill",
          "setPriority",
          "savepoint",
          "checkpoint",
          "cancel",
          "shutDown",
          "require",
          "run",
          "writeStatus");

  final World world;
  final ApiServer api;

  /** Null unless the resource is a job in a session. */
  final ApiServer session;

  /** Another name of the resource's kind, under which a backup may be restored. */
  final ApiServer copy;

  /**
   * Is told of each call by which the copy's reconciler changes something outside its own folder.
   */
  Consumer<String> copyChanges = call -> {};

  /** The chance that a call to storage throws an {@link Error}. */
  double errors;

  final Dice dice;
  Weather weather;

  /**
   * Folders that a former reconciler's effect made. Its successor finds them only at its next
   * sweep.
   */
  final Set<String> lateFolders = new HashSet<>();

  private OperatorProcess leader;
  private OperatorProcess caller;

  Operators(World world, ApiServer api, Dice dice, Weather weather) {
    this(world, api, null, dice, weather);
  }

  Operators(World world, ApiServer api, ApiServer session, Dice dice, Weather weather) {
    this.session = session;
    this.world = world;
    this.api = api;
    this.copy = new ApiServer(world, api.key().kind(), "copy");
    this.dice = dice;
    this.weather = weather;
    world.log(weather::toString);
    world.calls.before = (call, target) -> at("before", call, target);
    world.calls.after = (call, target) -> at("after", call, target);
    apis().forEach(each -> each.watchers.add(version -> leader.watch(each, version)));
    api.savepoints.watcher = () -> leader.wake();
    leader = new OperatorProcess(this);
  }

  List<ApiServer> apis() {
    return session == null ? List.of(api, copy) : List.of(api, session, copy);
  }

  /** Whether a process leads, and has had the time to look around. */
  boolean settledIn() {
    return settledInFor(0);
  }

  boolean settledInFor(long millis) {
    return !leader.deposed && world.millis() - leader.started >= 4_000 + millis;
  }

  ApiServer apiOf(Workload resource) {
    return apiOf(resource.key());
  }

  ApiServer apiOf(Workload.Key key) {
    return key.kind() == Workload.Kind.SESSION
        ? session
        : key.name().equals(ApiServer.NAME) ? api : copy;
  }

  /** Like {@code kill -9}. */
  void crash() {
    leader.dead = true;
    replaceLeader();
  }

  /** The old leader decides no more, but the effects that it has begun run on beside the new. */
  void replaceLeader() {
    if (!leader.deposed) {
      leader.deposed = true;
      world.after(
          dice.upTo(dice.oneOf(List.of(1_000, 5_000, 40_000))),
          () -> {
            world.log(() -> "a new operator starts");
            leader = new OperatorProcess(this);
          });
    }
  }

  /** Runs something on behalf of a process. */
  void as(OperatorProcess process, Runnable action) {
    OperatorProcess outer = caller;
    caller = process;
    try {
      action.run();
    } catch (MissingClass uncaught) {
      world.log(() -> "a thread of the pool dies of " + uncaught);
    } finally {
      caller = outer;
    }
  }

  void at(String moment, String call, String target) throws IOException {
    boolean before = moment.equals("before");
    // A thread that stands still between two calls of one effect. A reconcile has a thread to
    // itself.
    if (before && !caller.reconciling && dice.chance(weather.stalls())) {
      world.advance(Duration.ofMillis(dice.upTo(3_000)));
    }
    boolean changes = CHANGES.contains(call);
    if (changes && !caller.deposed && dice.chance(weather.crashes())) {
      world.log(() -> "the operator crashes " + moment + " " + call + " " + target);
      crash();
    }
    if (caller.dead) {
      throw new IOException("the process is dead");
    }
    if (before && call.equals("makeFolder") && caller.outlivesItsAgent()) {
      lateFolders.add(target);
    }
    if (before
        && changes
        && caller.worksFor(copy)
        && !call.equals("writeStatus")
        && !target.startsWith(copy.statePaths().path())) {
      copyChanges.accept(call + " " + target);
    }
    if (before && target.startsWith(World.ROOT) && dice.chance(errors)) {
      world.log(() -> "an Error in " + call + " " + target);
      throw new MissingClass();
    }
    if (dice.chance(weather.lostCalls())) {
      world.log(() -> (before ? "lost: " : "done, but the reply is lost: ") + call + " " + target);
      throw new IOException("no answer to " + call);
    }
    if (changes && !before && !target.contains("/record/") && !call.equals("writeStatus")) {
      world.log(() -> "  " + call + " " + target);
    }
  }

  /** As from a file system whose jar lacks a library. */
  private static final class MissingClass extends NoClassDefFoundError {
    private static final long serialVersionUID = 1;

    MissingClass() {
      super("com/amazonaws/AmazonClientException");
    }
  }
}
