package io.flinkyarn.controller.cluster;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.hadoop.fs.Storage;
import io.flinkyarn.hadoop.yarn.ResourceManager;
import io.flinkyarn.submission.store.Revisions;
import io.flinkyarn.zookeeper.ZooKeeperClient;
import io.flinkyarn.zookeeper.ZooKeepers;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The clusters of the operator's config, as each namespace may use them. No call blocks. */
public interface Clusters {
  /**
   * One cluster as one namespace sees it. Namespaces that act as the same user share the same
   * {@code yarn} object.
   *
   * @param user the Hadoop user that everything is done as
   * @param stateDir fully qualified, with no trailing slash
   * @param yarnCalls runs calls to the ResourceManager
   * @param storageCalls runs short calls to storage
   * @param uploads runs calls that copy jars, so that they hold up no others
   * @param launchesPerMinute how many applications may be launched on the cluster
   */
  @RecordBuilder
  @RecordBuilder.Options(addClassRetainedGenerated = true)
  record ClusterClients(
      String cluster,
      String user,
      String stateDir,
      ResourceManager yarn,
      Storage storage,
      Revisions revisions,
      Executor yarnCalls,
      Executor storageCalls,
      Executor uploads,
      int launchesPerMinute,
      ZooKeepers zooKeepers,
      Records records)
      implements ClustersClusterClientsBuilder.With {

    /** For the operator's own user, with the real ZooKeeper client. */
    public ClusterClients(
        String cluster,
        String user,
        String stateDir,
        ResourceManager yarn,
        Storage storage,
        Revisions revisions,
        Executor yarnCalls,
        Executor storageCalls,
        Executor uploads,
        int launchesPerMinute) {
      this(
          cluster,
          user,
          stateDir,
          yarn,
          storage,
          revisions,
          yarnCalls,
          storageCalls,
          uploads,
          launchesPerMinute,
          new ZooKeeperClient(),
          new Records(storage, stateDir));
    }
  }

  /**
   * Where ledgers are kept, as the operator's own user: a job that could write its own could steer
   * the operator.
   */
  record Records(Storage storage, String stateDir) {}

  /**
   * Finds a cluster.
   *
   * @param cluster null for the default one
   * @throws Refusal if there is no such cluster, or the namespace may not use it
   */
  ClusterClients find(String namespace, @Nullable String cluster) throws Refusal;

  /** Every cluster that a namespace may use, where it has a choice. */
  default List<ClusterClients> all(String namespace) {
    return List.of();
  }

  /** Whether the config has a cluster of this name. */
  default boolean has(String cluster) {
    return false;
  }
}
