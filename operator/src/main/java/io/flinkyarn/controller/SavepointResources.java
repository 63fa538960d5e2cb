package io.flinkyarn.controller;

import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.flinkyarn.api.Digest;
import io.flinkyarn.api.FlinkSavepoint;
import io.flinkyarn.api.FlinkSavepointSpec;
import io.flinkyarn.api.FlinkSavepointStatus;
import io.flinkyarn.api.SavepointCause;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.revision.Home;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The {@code FlinkSavepoint} resources that the operator makes. Each has a name that a repeat gives
 * again.
 */
final class SavepointResources {
  private static final DateTimeFormatter MINUTE =
      DateTimeFormatter.ofPattern("yyyyMMdd-HHmm", Locale.ROOT).withZone(ZoneOffset.UTC);

  private SavepointResources() {}

  static FlinkSavepoint scheduled(Home home, Instant slot) {
    return resource(home, MINUTE.format(slot), SavepointCause.SCHEDULE, null);
  }

  static FlinkSavepoint recordOf(Home home, Ledger.FinalSavepoint savepoint) {
    String path = savepoint.path();
    String suffix =
        savepoint.cause().name().toLowerCase(Locale.ROOT) + "-" + Digest.of(path).substring(0, 8);
    FlinkSavepoint resource = resource(home, suffix, savepoint.cause(), path);
    String folder = path.substring(0, path.lastIndexOf('/'));
    if (savepoint.cause() != SavepointCause.MANUAL
        && folder.matches(".*/stop-[0-9a-f]{32}/[0-9]+")) {
      resource.setStatus(FlinkSavepointStatus.BLANK.withFolder(folder));
    }
    return resource;
  }

  private static FlinkSavepoint resource(
      Home home, String suffix, SavepointCause cause, @Nullable String path) {
    FlinkSavepoint resource = new FlinkSavepoint();
    resource.setMetadata(
        new ObjectMetaBuilder()
            .withNamespace(home.namespace())
            .withName(
                Names.derived(
                    home.name(),
                    (home.key().kind() == Workload.Kind.SESSION_JOB ? "job-" : "") + suffix))
            .addToLabels(FlinkSavepoint.CAUSE, cause.name().toLowerCase(Locale.ROOT))
            .build());
    resource.setSpec(FlinkSavepointSpec.of(home.key(), path));
    return resource;
  }
}
