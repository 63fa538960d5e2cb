package io.flinkyarn.sandbox.bench.fleet;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.fabric8.kubernetes.client.Watch;
import io.flinkyarn.sandbox.Sandbox;
import io.flinkyarn.sandbox.bench.fleet.SimulatedCluster.Launch;
import io.flinkyarn.sandbox.process.SandboxException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** Every measurement, at one size of the fleet. */
final class Round {
  private static final int KILLS = 100;
  private static final int HANGING = 200;
  private static final Duration PROBE_INTERVAL = Duration.ofSeconds(10);

  /** Above the rate of the kills, so that no restart waits for its turn. */
  private static final int AMPLE_PACE = 600;

  /** The default, and the launches that it lets through at once. */
  private static final int PACE = 60;

  private static final int BURST = 5;

  private final int size;
  private final Duration window;
  private final Rig rig;
  private final SimulatedCluster cluster;
  private final Template template;
  private final Scoreboard scores;
  private final OperatorJvm operator;
  private final Resources resources;
  private final List<String> names;
  private final Statuses statuses = new Statuses();

  Round(int size, Duration window, Sandbox sandbox, Rig rig, Template template, Scoreboard scores)
      throws IOException {
    this.size = size;
    this.window = window;
    this.rig = rig;
    this.template = template;
    this.scores = scores;
    cluster = rig.cluster();
    operator = new OperatorJvm(sandbox.operator());
    resources = Resources.inNewNamespace(sandbox, "fleet-" + size);
    names = IntStream.range(0, size).mapToObj(index -> "job-" + index).toList();
  }

  void run(boolean killAll) throws IOException {
    scores.progress("Seeding " + size + " applications");
    resources.allowStatusOnCreate(true, template.named("sample"));
    InParallel.each(names, name -> template.copy(cluster, resources, name));
    resources.allowStatusOnCreate(false, template.named("sample"));
    List<SimulatedApplication> shuffled = new ArrayList<>(cluster.live());
    Collections.shuffle(shuffled, new Random(1));
    int kills = Math.min(KILLS, size / 5);
    List<SimulatedApplication> victims = shuffled.subList(0, 2 * kills);
    InParallel.each(
        victims,
        victim -> {
          template.copyRevision(cluster, resources, victim.identity().name());
          cluster.leaveCheckpoint(victim);
        });
    Watch watch = resources.watch(statuses);
    try (watch) {
      scores.progress("Starting the operator");
      Stopwatch round = Stopwatch.started();
      if (Double.isInfinite(
          round.await(60, () -> statuses.ready() == size) + restart(AMPLE_PACE))) {
        throw new SandboxException("The operator did not take up the seeded applications.");
      }
      atRest();
      kill(victims, shuffled.subList(2 * kills, 2 * kills + Math.min(HANGING, 2 * kills)), round);
      recover();
      pace(killAll);
    }
  }

  /** For when the operator has ended, and another round is to follow. */
  void clear() throws IOException {
    resources.discard(names);
  }

  /** Seconds from {@code kill -9} until every JobManager has been probed and every record read. */
  private double restart(int launchesPerMinute) throws IOException {
    rig.configure(launchesPerMinute);
    Stopwatch down = Stopwatch.started();
    operator.operator().kill();
    long opened = rig.filesOpened();
    operator.restart();
    // The old process's last requests must not count, and no JVM starts within this time.
    long born = down.start() + Duration.ofMillis(500).toNanos();
    List<SimulatedApplication> live = cluster.live();
    return down.await(
        120,
        () ->
            live.stream().allMatch(each -> each.probedSince(born))
                && rig.filesOpened() - opened >= size);
  }

  private void atRest() throws IOException {
    scores.progress("At rest");
    Stopwatch.sleep(PROBE_INTERVAL);
    Duration cpu = operator.cpuTime();
    long calls = rig.resourceManagerCalls();
    long writes = statuses.writes();
    Stopwatch rest = Stopwatch.started();
    Stopwatch.sleep(window);
    double minutes = rest.seconds() / 60;
    put(Figure.STATUS_WRITES, (statuses.writes() - writes) / minutes / size);
    put(Figure.YARN_CALLS, (rig.resourceManagerCalls() - calls) / minutes);
    put(Figure.CPU, operator.cpuTime().minus(cpu).toMillis() / (minutes * 600));
    put(Figure.THREADS, (double) operator.threads());
    put(Figure.HEAP, operator.heapMegabytes("heap-" + size + "-at-rest.txt"));
  }

  private void kill(
      List<SimulatedApplication> victims, List<SimulatedApplication> hanging, Stopwatch round)
      throws IOException {
    int half = victims.size() / 2;
    scores.progress(
        "Killing %d applications, and %d more while %d JobManagers hang"
            .formatted(half, half, hanging.size()));
    Kills plain = new Kills(victims.subList(0, half));
    Stopwatch.started().await(10, () -> Double.isFinite(plain.p99(statuses::shownKilled)));
    hanging.forEach(each -> each.hang(true));
    Stopwatch.sleep(PROBE_INTERVAL);
    Kills inHang = new Kills(victims.subList(half, victims.size()));
    Stopwatch.started()
        .await(
            60,
            () ->
                victims.stream().map(SimulatedApplication::identity).allMatch(statuses::replaced));
    put(Figure.KILL_SHOWN, plain.p99(statuses::shownKilled));
    put(Figure.KILL_SHOWN_IN_HANG, inHang.p99(statuses::shownKilled));
    hanging.forEach(each -> each.hang(false));
    Stopwatch.started().await(30, () -> statuses.ready() == size);

    List<Launch> launches = cluster.launchesSince(round.start());
    put(
        Figure.RELAUNCH_IN_HANG,
        inHang.p99(
            victim ->
                launches.stream()
                    .filter(each -> each.name().equals(victim.name()))
                    .map(Launch::time)
                    .findFirst()));
    Map<String, Long> counts = launches.stream().collect(groupingBy(Launch::name, counting()));
    int notOnce = 0;
    long ofVictims = 0;
    for (SimulatedApplication victim : victims) {
      long count = counts.getOrDefault(victim.identity().name(), 0L);
      notOnce += count == 1 && statuses.replaced(victim.identity()) ? 0 : 1;
      ofVictims += count;
    }
    put(Figure.NOT_RESTARTED_ONCE, notOnce);
    put(Figure.BYSTANDERS_LAUNCHED, (double) (launches.size() - ofVictims));
  }

  private void recover() throws IOException {
    scores.progress("Killing and starting the operator");
    Stopwatch down = Stopwatch.started();
    long unready = statuses.unreadyWrites();
    put(Figure.RECOVERY, restart(PACE));
    Stopwatch.sleep(PROBE_INTERVAL.dividedBy(2));
    put(Figure.RECOVERY_LAUNCHES, cluster.launchesSince(down.start()).size());
    put(Figure.RECOVERY_UNREADY, (double) (statuses.unreadyWrites() - unready));
  }

  private void pace(boolean killAll) throws IOException {
    scores.progress("Editing every application");
    Stopwatch edit = Stopwatch.started();
    InParallel.each(names, name -> resources.patch(name, "{\"spec\":{\"restartNonce\":1}}"));
    scores.progress("  all are edited");
    put(Figure.EDIT_RATE, launchRate());
    put(Figure.EDIT_EXCESS, excess(edit));
    put(Figure.EDIT_HEAP, operator.heapMegabytes("heap-" + size + "-edited.txt"));
    if (killAll) {
      scores.progress("Killing every application");
      List<SimulatedApplication> live = cluster.live();
      InParallel.each(live, cluster::leaveCheckpoint);
      live.forEach(SimulatedApplication::kill);
      Stopwatch.sleep(PROBE_INTERVAL);
      put(Figure.FAILURE_RATE, launchRate());
      put(Figure.FAILURE_EXCESS, excess(edit));
    }
  }

  private double launchRate() throws IOException {
    Stopwatch watched = Stopwatch.started();
    Stopwatch.sleep(window.dividedBy(4));
    return cluster.launchesSince(watched.start()).size() * 60 / watched.seconds();
  }

  /** The most by which the launches since the edit were ever ahead of what the pace allows. */
  private double excess(Stopwatch edit) {
    List<Launch> launches = cluster.launchesSince(edit.start());
    double most = 0;
    for (int i = 0; i < launches.size(); i++) {
      most = Math.max(most, i + 1 - BURST - edit.secondsAt(launches.get(i).time()) * PACE / 60);
    }
    return Math.ceil(most);
  }

  private void put(Figure figure, double value) {
    scores.put(size, figure, value);
  }
}
