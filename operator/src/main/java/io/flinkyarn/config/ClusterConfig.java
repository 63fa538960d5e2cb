package io.flinkyarn.config;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * One Hadoop cluster.
 *
 * @param stateDir as written; absent for a folder in the user's home
 * @param source where it is configured, to begin a sentence
 */
public record ClusterConfig(
    String name,
    Path hadoopConfDir,
    @Nullable String stateDir,
    int launchesPerMinute,
    String source) {
  static final int LAUNCHES_PER_MINUTE = 60;
}
