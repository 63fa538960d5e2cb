package io.flinkyarn.simulation;

import io.flinkyarn.api.Workload;
import io.flinkyarn.controller.cluster.Clusters;
import io.flinkyarn.controller.context.OperatorContext;
import io.flinkyarn.controller.reconciler.ResourceReconciler;
import io.flinkyarn.model.DistantJobManagers;
import io.flinkyarn.model.World;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/**
 * One life of the operator: the real {@link ResourceReconciler}, with the threads and the cache
 * around it.
 */
final class OperatorProcess {
  static final String STATE_DIR = World.ROOT + "/state";

  private static final long NEVER = Long.MAX_VALUE;

  private final Operators operators;
  private final World world;
  private final OperatorContext services;
  private final ModelKubernetes kubernetes;
  private final SavepointRounds savepoints;
  private final Map<ApiServer, Seat> seats = new LinkedHashMap<>();

  /** The reconciler whose reconcile or effect is running. */
  private ResourceReconciler working;

  final long started;
  boolean deposed;
  boolean dead;
  boolean reconciling;

  OperatorProcess(Operators operators) {
    this.operators = operators;
    this.world = operators.world;
    var clients =
        new Clusters.ClusterClients(
            "prod",
            World.USER,
            STATE_DIR,
            world.yarn,
            world.storage,
            world.revisions,
            this::later,
            this::later,
            this::later,
            60,
            (quorum, node) -> world.storage.delete(node),
            new Clusters.Records(world.storage, STATE_DIR));
    kubernetes = new ModelKubernetes(operators, this::cached);
    var jobManagers = new DistantJobManagers(world.jobManagers, this::soon);
    services =
        new OperatorContext((namespace, cluster) -> clients, jobManagers, kubernetes, world::now);
    savepoints = new SavepointRounds(operators, services);
    started = world.millis();
    operators.apis().forEach(api -> seats.put(api, new Seat()));
    seats.forEach((api, seat) -> seat.see(api.listed()));
    tick();
  }

  void watch(ApiServer api, Workload version) {
    seats.get(api).watch(version);
  }

  /** Has every resource reconciled. */
  void wake() {
    seats.values().forEach(Seat::wake);
  }

  private Workload cached(ApiServer api) {
    return api == null ? null : seats.get(api).cached;
  }

  /** Whether the reconcile or effect that is running is that resource's. */
  boolean worksFor(ApiServer api) {
    return working != null && working.equals(seats.get(api).reconciler);
  }

  private void tick() {
    if (!deposed) {
      // Time passes inside an effect that stalls, but what begins here is not that effect's doing.
      ResourceReconciler outer = working;
      working = null;
      services.tick();
      operators
          .api
          .savepoints
          .open()
          .forEach(each -> savepoints.reconcile(each, cached(operators.api)));
      working = outer;
      world.after(1_000, this::tick);
    }
  }

  /** The cached copy of one resource, and its reconciler. */
  private final class Seat {
    private Workload cached;
    private ResourceReconciler reconciler;
    private long watchedUntil;
    private long due = NEVER;

    /** Events come late, but in order. */
    void watch(Workload version) {
      long lag = operators.dice.upTo(operators.weather.staleMillis());
      watchedUntil = Math.max(watchedUntil, world.millis() + lag);
      world.after(watchedUntil - world.millis(), () -> see(version));
    }

    private void see(Workload version) {
      if (!ApiServer.sameResource(cached, version)) {
        if (reconciler != null) {
          reconciler.close();
        }
        reconciler = version == null ? null : new ResourceReconciler(services, this::wake);
      }
      cached = version;
      seats.values().forEach(Seat::wake);
    }

    /** Mostly prompt, so that handovers are tried at their real speed. */
    private void wake() {
      if (reconciler == null) {
        return;
      }
      long late = operators.weather.lateMillis();
      reconcileIn(operators.dice.upTo(operators.dice.chance(0.2) ? late : 30));
    }

    private void reconcileIn(long millis) {
      long time = world.millis() + millis;
      if (time < due) {
        due = time;
        world.after(
            millis,
            () -> {
              if (due == time && !deposed) {
                due = NEVER;
                operators.as(OperatorProcess.this, this::reconcile);
              }
            });
      }
    }

    private void reconcile() {
      if (reconciler == null) {
        return;
      }
      ResourceReconciler outer = working;
      working = reconciler;
      reconciling = true;
      try {
        ResourceReconciler.Outcome outcome = reconciler.reconcile(cached);
        if (outcome instanceof ResourceReconciler.Outcome.Again again) {
          reconcileIn(
              again.delay().toMillis() + operators.dice.upTo(operators.weather.lateMillis()));
        } else {
          kubernetes.removeFinalizer(cached);
          reconcileIn(1_000);
        }
      } catch (UncheckedIOException noAnswerFromTheApiServer) {
        reconcileIn(1_000);
      } finally {
        reconciling = false;
        working = outer;
      }
    }
  }

  /** A pool that is now and then backed up. */
  private void later(Runnable task) {
    run(task, operators.dice.chance(operators.weather.stalls()) ? 20_000 : 30);
  }

  /** A request that, however slow, ends before its time-out. */
  private void soon(Runnable task) {
    run(task, operators.dice.chance(operators.weather.stalls()) ? 2_000 : 15);
  }

  private void run(Runnable task, long atMostMillis) {
    ResourceReconciler starter = working;
    world.after(
        operators.dice.upTo(atMostMillis),
        () -> {
          if (!dead) {
            ResourceReconciler outer = working;
            working = starter;
            operators.as(this, task);
            working = outer;
          }
        });
  }

  /** Whether the effect that is running was begun by a reconciler that has since been replaced. */
  boolean outlivesItsAgent() {
    return deposed
        || seats.values().stream().noneMatch(seat -> Objects.equals(working, seat.reconciler));
  }
}
