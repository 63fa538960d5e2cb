package io.flinkyarn.simulation;

import io.flinkyarn.api.Workload;
import io.flinkyarn.model.World;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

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
          "run",
          "writeStatus");

  final World world;
  final ApiServer api;

  /** Null unless the resource is a job in a session. */
  final ApiServer session;

  final Dice dice;
  Weather weather;

  /** Folders that a former agent's effect made. Its successor finds them only at its next sweep. */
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
    this.dice = dice;
    this.weather = weather;
    world.log(weather::toString);
    world.calls.before = (call, target) -> at("before", call, target);
    world.calls.after = (call, target) -> at("after", call, target);
    apis().forEach(each -> each.watchers.add(version -> leader.watch(each, version)));
    leader = new OperatorProcess(this);
  }

  List<ApiServer> apis() {
    return session == null ? List.of(api) : List.of(api, session);
  }

  ApiServer apiOf(Workload resource) {
    return resource.role().isSession() ? session : api;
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
    action.run();
    caller = outer;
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
    if (dice.chance(weather.lostCalls())) {
      world.log(() -> (before ? "lost: " : "done, but the reply is lost: ") + call + " " + target);
      throw new IOException("no answer to " + call);
    }
    if (changes && !before && !target.contains("/record/") && !call.equals("writeStatus")) {
      world.log(() -> "  " + call + " " + target);
    }
  }
}
