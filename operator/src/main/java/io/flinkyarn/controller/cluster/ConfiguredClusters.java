package io.flinkyarn.controller.cluster;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.config.ClusterConfig;
import io.flinkyarn.config.ConfigException;
import io.flinkyarn.config.OperatorConfig;
import io.flinkyarn.config.Policy;
import io.flinkyarn.config.StateFolders;
import io.flinkyarn.controller.throttle.HostQueues;
import io.flinkyarn.controller.throttle.SeniorityPool;
import io.flinkyarn.hadoop.cluster.HadoopCluster;
import io.flinkyarn.hadoop.yarn.ResourceManager;
import io.flinkyarn.hadoop.yarn.YarnResourceManager;
import io.flinkyarn.metrics.Metrics;
import io.flinkyarn.submission.options.Scheduler;
import io.flinkyarn.submission.revision.StoredRevisions;
import io.flinkyarn.submission.store.SharedFiles;
import io.flinkyarn.zookeeper.ZooKeeperClient;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.hadoop.yarn.util.Records;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The config's clusters. Each has its own login, clients and threads, so a dead one slows no other.
 */
public final class ConfiguredClusters implements Clusters, AutoCloseable {

  private static final Logger LOG = LoggerFactory.getLogger(ConfiguredClusters.class);

  /** So many hosts can hang at once before the copying of other jars has to wait. */
  private static final int SLOW_HOSTS = 16;

  /** A cluster as the operator's own user. */
  private record Cluster(
      ClusterConfig config,
      HadoopCluster hadoop,
      String stateDir,
      SharedFiles shared,
      Executor yarnCalls,
      Executor storageCalls,
      Executor uploads) {}

  private record Use(String cluster, Policy policy) {}

  private final OperatorConfig config;
  private final Path launcherJar;
  private final Metrics metrics;
  private final Map<String, Cluster> clusters = new TreeMap<>();
  private final Map<Use, ClusterClients> allClusters = new ConcurrentHashMap<>();
  private final Map<ResourceManager, ResourceManager> timed = new ConcurrentHashMap<>();
  private final List<HadoopCluster> opened = new ArrayList<>();
  private final List<ExecutorService> pools = new ArrayList<>();

  /**
   * Reads each cluster's Hadoop configuration. It waits for none of them.
   *
   * @throws ConfigException if that is broken, or puts a state folder where it cannot be
   */
  public ConfiguredClusters(OperatorConfig config, Path launcherJar) throws ConfigException {
    this(config, launcherJar, new Metrics(InstantSource.system()));
  }

  /** The same, with the calls to YARN counted. */
  public ConfiguredClusters(OperatorConfig config, Path launcherJar, Metrics metrics)
      throws ConfigException {
    this.metrics = metrics;
    this.config = config;
    this.launcherJar = launcherJar;
    config.warnings().forEach(LOG::warn);

    try {
      for (ClusterConfig cluster : config.clusters().values()) {
        clusters.put(cluster.name(), open(cluster));
      }
    } catch (ConfigException e) {
      close();
      throw e;
    }
  }

  private Cluster open(ClusterConfig cluster) throws ConfigException {
    HadoopCluster hadoop;
    String stateDir;
    try {
      hadoop = HadoopCluster.open(cluster.hadoopConfDir(), cluster.keytab());
      opened.add(hadoop);
      stateDir = StateFolders.of(hadoop, cluster.stateDir());
      HadoopCluster.agreeOnTokenServices(opened);
    } catch (IOException | IllegalArgumentException e) {
      throw new ConfigException(cluster.source() + ": " + e.getMessage());
    }
    Optional<String> objection =
        Stream.concat(
                Stream.of(stateDir),
                config.namespaces().values().stream()
                    .filter(policy -> policy.user() != null && policy.allowsCluster(cluster.name()))
                    .map(policy -> StateFolders.of(hadoop, policy.stateDir())))
            .flatMap(folder -> StateFolders.objection(folder).stream())
            .findFirst();
    if (objection.isPresent()) {
      throw new ConfigException(cluster.source() + ": " + objection.get());
    }
    return new Cluster(
        cluster,
        hadoop,
        stateDir,
        new SharedFiles(hadoop, stateDir),
        pool(cluster.name() + "-yarn", 8),
        pool(cluster.name() + "-storage", 8),
        pool(cluster.name() + "-upload", SLOW_HOSTS * HostQueues.CALLS_PER_HOST));
  }

  private ExecutorService pool(String name, int threads) {
    AtomicInteger count = new AtomicInteger();
    ExecutorService pool =
        new SeniorityPool(
            threads,
            task -> {
              Thread thread = new Thread(task, name + "-" + count.incrementAndGet());
              thread.setDaemon(true);
              return thread;
            });
    pools.add(pool);
    return pool;
  }

  @Override
  public ClusterClients find(String namespace, @Nullable String cluster) throws Refusal {
    return clients(config.cluster(namespace, cluster).name(), config.policy(namespace));
  }

  @Override
  public List<ClusterClients> all(String namespace) {
    try {
      Policy policy = config.policy(namespace);
      return clusters.keySet().stream()
          .filter(policy::allowsCluster)
          .map(name -> clients(name, policy))
          .toList();
    } catch (Refusal none) {
      return List.of();
    }
  }

  /** A cluster's state folder, as the operator's own user. */
  public record Site(String cluster, Records records, SharedFiles shared) {}

  public List<Site> sites() {
    return clusters.values().stream()
        .map(
            each ->
                new Site(
                    each.config().name(),
                    new Records(each.hadoop().storage(), each.stateDir()),
                    each.shared()))
        .toList();
  }

  @Override
  public boolean has(String cluster) {
    return clusters.containsKey(cluster);
  }

  private ClusterClients clients(String cluster, Policy policy) {
    return allClusters.computeIfAbsent(
        new Use(cluster, policy),
        first -> newClients(requireNonNull(clusters.get(cluster)), policy));
  }

  private ClusterClients newClients(Cluster cluster, Policy policy) {
    HadoopCluster asUser =
        policy.user() == null ? cluster.hadoop() : cluster.hadoop().as(policy.user());
    String stateDir =
        policy.user() == null ? cluster.stateDir() : StateFolders.of(asUser, policy.stateDir());
    HadoopCluster hadoop = asUser.within(List.of(stateDir, cluster.stateDir()), policy::allowsHost);
    String name = cluster.config().name();
    return new ClusterClients(
        name,
        hadoop.user(),
        stateDir,
        timed.computeIfAbsent(
            hadoop.resourceManager(),
            yarn -> metrics.timed(ResourceManager.class, "yarn", name, yarn)),
        hadoop.storage(),
        new StoredRevisions(
            config,
            name,
            hadoop,
            new YarnScheduler(hadoop.resourceManager()),
            cluster.shared(),
            launcherJar),
        cluster.yarnCalls(),
        cluster.storageCalls(),
        cluster.uploads(),
        cluster.config().launchesPerMinute(),
        new ZooKeeperClient(),
        new Records(cluster.hadoop().storage(), cluster.stateDir()));
  }

  @Override
  public void close() {
    pools.forEach(ExecutorService::shutdownNow);
    for (HadoopCluster cluster : opened) {
      try {
        cluster.close();
      } catch (IOException e) {
        LOG.warn("Could not close the clients of a cluster", e);
      }
    }
  }

  private record YarnScheduler(YarnResourceManager yarn) implements Scheduler {

    @Override
    public Revision.Size smallestContainer() {
      return yarn.smallestContainer();
    }

    @Override
    public Revision.Size increment() {
      return yarn.increment();
    }

    @Override
    public boolean hasPriorities() {
      return yarn.hasPriorities();
    }

    @Override
    public Revision.Size largestContainer() throws IOException {
      return yarn.largestContainer();
    }

    @Override
    public void checkQueue(String queue) throws Refusal, IOException {
      yarn.checkQueue(queue);
    }

    @Override
    public void checkNodeLabel(String label) throws Refusal, IOException {
      yarn.checkNodeLabel(label);
    }
  }
}
