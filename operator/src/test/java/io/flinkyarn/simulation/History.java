package io.flinkyarn.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.flinkyarn.api.Condition;
import io.flinkyarn.api.FlinkApplicationSpec.DeletePolicy;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.model.World;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The life of one resource, wholly decided by a seed: edits and faults, then calm, then an end. */
final class History {
  private static final Duration LOOK = Duration.ofSeconds(2);
  private static final Duration TO_CONVERGE = Duration.ofMinutes(30);

  private final Dice dice;
  private final World world;
  private final ApiServer api;
  private final Owner owner;
  private final SessionOwner session;
  private final Operators operators;
  private final Mishaps mishaps;
  private final Promises promises;
  private final Rest rest;
  private final Copy copy;
  private final Set<String> reached = new HashSet<>();

  History(long seed, boolean inSession) {
    dice = new Dice(new SplittableRandom(seed));
    world = new World(dice.random());
    session = inSession ? new SessionOwner(world, dice) : null;
    api = new ApiServer(world, inSession ? Workload.Kind.SESSION_JOB : Workload.Kind.APPLICATION);
    world.sharesFiles = dice.chance(0.25);
    world.leaseMillis = dice.oneOf(List.of(0L, 10_000L, 30_000L, 30_000L));
    owner = new Owner(world, api, dice);
    operators =
        new Operators(world, api, inSession ? session.api : null, dice, Weather.random(dice));
    copy = new Copy(operators);
    mishaps = new Mishaps(operators, owner, copy);
    promises =
        new Promises(
            world,
            api,
            !mishaps.mayShrinkQueue(),
            time -> inSession && session.disturbedSince(time));
    operators.copyChanges =
        call -> promises.check("Only its own is touched", "the copy's reconciler calls " + call);
    new TrialPromise(operators, promises).watch();
    rest = new Rest(world, api, operators.lateFolders);
    api.watchers.add(this::see);
    operators.copy.watchers.add(this::seeCopy);
  }

  /** Throws if a promise is broken, the resource does not converge, or the operator throws. */
  void run() {
    if (session != null) {
      world.after(dice.upTo(5_000), session::create);
    }
    if (session == null && dice.chance(0.1)) {
      adopt();
    } else {
      owner.create();
    }
    pass(Duration.ofMillis(dice.chance(0.7) ? 30_000 : dice.upTo(20_000)));
    for (long edits = 1 + dice.upTo(3); edits > 0; edits--) {
      // Faults come thickest while the operator is busy with an edit.
      for (long faults = dice.upTo(3); faults > 0; faults--) {
        world.after(dice.upTo(20_000), mishaps::strike);
      }
      if (session != null && dice.chance(0.4)) {
        world.after(5_000 + dice.upTo(10_000), session::act);
      }
      owner.act();
      pass(Duration.ofMillis(dice.upTo(dice.oneOf(List.of(3_000, 20_000, 30_000, 50_000)))));
    }
    pass(Duration.ofSeconds(20));

    world.log(() -> "faults stop");
    operators.weather = Weather.CALM;
    mishaps.cease();
    if (api.stored() == null) {
      owner.create();
    }
    converge(copy::unrest);
    converge(() -> api.stored() == null ? null : rest.unrest());
    // Few random edits come after a job's finish, and in this order.
    if (rest.holding("Ready").filter(ready -> ready.reason().equals("Finished")).isPresent()) {
      for (JobSpec.State state : List.of(JobSpec.State.SUSPENDED, JobSpec.State.RUNNING)) {
        owner.askFor(state);
        converge(rest::unrest);
      }
    }
    if (api.stored() != null
        && !api.stored().isMarkedForDeletion()
        && rest.holding("Stalled").isPresent()) {
      owner.startAfresh();
      converge(
          () ->
              rest.holding("Ready").isPresent()
                  ? rest.unrest()
                  : "not Ready: " + api.stored().getStatus().conditions().get(0));
    } else if (api.stored() != null) {
      owner.delete(DeletePolicy.CANCEL);
      converge(
          () ->
              api.stored() == null
                  ? rest.unrest()
                  : "not deleted: " + api.stored().getStatus().conditions().get(0));
    }
  }

  /**
   * Edits wait for the takeover: until then the script's job is not the resource's to answer for.
   */
  private void adopt() {
    owner.adopt();
    converge(() -> isAdopted() ? null : "the job is not adopted");
  }

  /** Its owner goes by Ready. Some jobs never get there, and then the record must do. */
  private boolean isAdopted() {
    return api.stored().ledger().map(Ledger::current).isPresent()
        && (api.stored().getStatus().holds("Ready")
            || world.disk.list(api.statePaths().record()).stream()
                .flatMap(file -> world.disk.read(file.path()).stream())
                .anyMatch(json -> new String(json, UTF_8).contains("\"current\":")));
  }

  /** Is told of each version of the resource, and of its session. */
  void watch(Consumer<Workload> watcher) {
    operators.apis().stream()
        .filter(each -> !each.equals(operators.copy))
        .forEach(each -> each.watchers.add(watcher));
  }

  List<String> steps() {
    return world.steps();
  }

  /** The reasons that status gave, and the kinds of start that ran. */
  Set<String> reached() {
    reached.addAll(api.savepoints.outcomes());
    return reached;
  }

  private void converge(Supplier<String> unrest) {
    for (long looks = TO_CONVERGE.dividedBy(LOOK); looks > 0; looks--) {
      pass(LOOK);
      if (unrest.get() == null) {
        return;
      }
    }
    throw new AssertionError("It converges: " + unrest.get());
  }

  private void pass(Duration time) {
    world.advance(time);
    if (promises.broken() != null) {
      throw new AssertionError(promises.broken());
    }
  }

  private void see(Workload version) {
    if (version == null || version.getStatus() == null || version.getStatus().ledger() == null) {
      return;
    }
    Condition ready = version.getStatus().conditions().get(0);
    Ledger ledger = version.getStatus().ledger();
    Deployment current = ledger.current();
    reached.add(ready.reason());
    if (current != null && current.reached(Deployment.Stage.RUNNING)) {
      reached.add(
          (current.warm() ? "warm " : "cold ")
              + current.purpose()
              + (current.host() == null ? "" : " in a session"));
    }
    if (current != null && current.claims() && current.committed()) {
      reached.add("claimed checkpoint replaced");
    }
    if (current != null && current.settled() && current.end().blameless()) {
      reached.add(
          current.end().message().contains("a call in the state folder")
              ? "missed roll call"
              : "taken by the cluster");
    }
    version
        .getStatus()
        .rescales()
        .forEach(rescale -> reached.add(rescale.cause() + " rescale " + rescale.result()));
    if (ledger.next() != null && ledger.next().checkOnly()) {
      reached.add("check before a cold upgrade");
    }
    if (current != null && current.settled()) {
      reached.add(kindOf(current) + " " + current.end().outcome());
    }
    world.log(
        () ->
            "  status #%d %s: current %s, next %s, for a rollback %s"
                .formatted(
                    ledger.serial(),
                    ready.reason(),
                    brief(current),
                    brief(ledger.next()),
                    brief(ledger.rollbackStandby())));
  }

  private void seeCopy(Workload version) {
    if (version != null && version.getStatus() != null) {
      reached.add(version.getStatus().conditions().get(0).reason());
    }
  }

  private static String kindOf(Deployment deployment) {
    if (deployment.adoption() != null) {
      return "adopted job";
    }
    return deployment.revision().whole()
        ? "several jobs"
        : deployment.runsBatch() ? "batch job" : "stream";
  }

  private static String brief(Deployment deployment) {
    if (deployment == null) {
      return "none";
    }
    return deployment.number()
        + " "
        + deployment.stage()
        + (deployment.committed() ? " committed" : "")
        + (deployment.stop() == null ? "" : " stopping")
        + (deployment.end() == null
            ? ""
            : " " + deployment.end().outcome() + " " + deployment.end().proof());
  }
}
