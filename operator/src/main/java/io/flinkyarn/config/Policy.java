package io.flinkyarn.config;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a namespace may use.
 *
 * @param clusters absent for all
 * @param queues absent for all
 * @param localPaths folders on the operator's machine that jars may come from
 */
public record Policy(
    @Nullable List<String> clusters, @Nullable List<String> queues, List<Path> localPaths) {
  /** For a config that says nothing about namespaces. */
  public static final Policy OPEN = new Policy(null, null, List.of());

  public boolean allowsCluster(String cluster) {
    return clusters == null || clusters.contains(cluster);
  }

  /** YARN could put an application that names no queue anywhere, so a list does not allow that. */
  public boolean allowsQueue(@Nullable String queue) {
    return queues == null
        || (queue != null
            && queues.stream().anyMatch(it -> belowRoot(it).equals(belowRoot(queue))));
  }

  private static String belowRoot(String queue) {
    return queue.replaceFirst("^root\\.", "");
  }
}
