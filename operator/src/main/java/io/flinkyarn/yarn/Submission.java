package io.flinkyarn.yarn;

import io.flinkyarn.api.ledger.Revision;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that YARN needs to start a JobManager, which gets one attempt.
 *
 * @param size of the JobManager's container
 * @param files by their path in the container's working folder
 */
@RecordBuilder
public record Submission(
    String applicationId,
    String name,
    String type,
    @Nullable String queue,
    Set<String> tags,
    @Nullable Integer priority,
    Revision.Size size,
    String command,
    Map<String, String> environment,
    Map<String, File> files) {

  /**
   * A file that YARN copies to the node. The launch fails if it has changed or gone by then.
   *
   * @param shared goes through YARN's public cache
   */
  public record File(Storage.Entry entry, boolean shared) {}
}
