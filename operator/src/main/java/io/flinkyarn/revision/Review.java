package io.flinkyarn.revision;

import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.Workload;
import io.flinkyarn.flink.FlinkOptions;

/** What can be said of a manifest with no cluster and no operator config. */
public final class Review {
  private Review() {}

  /** Whether an option is the same for every job in a session. */
  public static boolean belongsToSession(String option) {
    return SessionJobPacking.OF_THE_SESSION.matcher(option).matches();
  }

  /** Its Flink options, with those that its fields stand for. */
  public static FlinkOptions options(Workload resource) throws Refusal {
    FlinkApplicationSpec spec = resource.asApplication();
    FlinkOptions options =
        resource.role().kind() == Workload.Kind.SESSION_JOB
            ? SessionJobPacking.options(spec)
            : Fields.layerOf(spec).options();
    JarOrder.check(options);
    Tags.of(options);
    return options;
  }
}
