package io.flinkyarn.controller;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.config.ClusterConfig;
import io.flinkyarn.config.ConfigException;
import io.flinkyarn.config.OperatorConfig;
import io.flinkyarn.revision.Scheduler;
import io.flinkyarn.revision.SharedFiles;
import io.flinkyarn.revision.StoredRevisions;
import io.flinkyarn.yarn.HadoopCluster;
import io.flinkyarn.yarn.YarnResourceManager;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The config's clusters. Each has its own clients and threads, so a dead one slows no other. */
public final class ConfiguredSites implements Sites, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ConfiguredSites.class);

  /** Hadoop resolves a relative path in the user's home. */
  private static final String DEFAULT_STATE_DIR = "flink-yarn";

  private final OperatorConfig config;
  private final Map<String, Site> sites = new HashMap<>();
  private final List<HadoopCluster> clusters = new ArrayList<>();
  private final List<ExecutorService> pools = new ArrayList<>();

  /**
   * Reads each cluster's Hadoop configuration. It contacts none of them.
   *
   * @throws ConfigException if that is broken, or leaves the state folder on a local disk
   */
  public ConfiguredSites(OperatorConfig config, Path launcherJar) throws ConfigException {
    this.config = config;
    config.warnings().forEach(LOG::warn);
    try {
      for (ClusterConfig cluster : config.clusters().values()) {
        sites.put(cluster.name(), open(cluster, launcherJar));
      }
    } catch (ConfigException e) {
      close();
      throw e;
    }
  }

  private Site open(ClusterConfig cluster, Path launcherJar) throws ConfigException {
    HadoopCluster hadoop;
    String stateDir;
    try {
      hadoop = HadoopCluster.open(cluster.hadoopConfDir());
      clusters.add(hadoop);
      stateDir = hadoop.qualify(requireNonNullElse(cluster.stateDir(), DEFAULT_STATE_DIR));
    } catch (IOException | IllegalArgumentException e) {
      throw new ConfigException(cluster.source() + ": " + e.getMessage());
    }
    if (stateDir.startsWith("file:")) {
      throw new ConfigException(
          "%s: the state folder would be %s, which YARN's nodes cannot reach; set fs.defaultFS in"
                  .formatted(cluster.source(), stateDir)
              + " core-site.xml, or give stateDir as a full URI");
    }
    return new Site(
        cluster.name(),
        hadoop.user(),
        stateDir,
        hadoop.resourceManager(),
        hadoop.storage(),
        new StoredRevisions(
            config,
            cluster.name(),
            hadoop,
            new YarnScheduler(hadoop.resourceManager()),
            new SharedFiles(hadoop, stateDir),
            launcherJar),
        pool(cluster.name() + "-yarn", 8),
        pool(cluster.name() + "-storage", 8),
        pool(cluster.name() + "-upload", 4),
        cluster.launchesPerMinute());
  }

  private ExecutorService pool(String name, int threads) {
    AtomicInteger count = new AtomicInteger();
    ExecutorService pool =
        Executors.newFixedThreadPool(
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
  public Site find(String namespace, @Nullable String cluster) throws Refusal {
    return requireNonNull(sites.get(config.cluster(namespace, cluster).name()));
  }

  @Override
  public void close() {
    pools.forEach(ExecutorService::shutdownNow);
    for (HadoopCluster cluster : clusters) {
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
    public Revision.Size largestContainer() throws IOException {
      return yarn.largestContainer();
    }

    @Override
    public void checkQueue(String queue) throws Refusal, IOException {
      yarn.checkQueue(queue);
    }
  }
}
