package io.flinkyarn.sandbox;

import java.io.IOException;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.yarn.api.records.ApplicationId;
import org.apache.hadoop.yarn.api.records.ApplicationReport;
import org.apache.hadoop.yarn.api.records.YarnApplicationState;
import org.apache.hadoop.yarn.client.api.YarnClient;
import org.apache.hadoop.yarn.exceptions.YarnException;

/** The sandbox's ResourceManager. */
public record Yarn(YarnClient client) {
  private static final Set<YarnApplicationState> ENDED =
      EnumSet.of(
          YarnApplicationState.FINISHED, YarnApplicationState.FAILED, YarnApplicationState.KILLED);

  /** Every application, ended or not, the oldest first. */
  public List<ApplicationReport> applications() throws IOException {
    try {
      return client.getApplications().stream()
          .sorted(Comparator.comparing(ApplicationReport::getApplicationId))
          .toList();
    } catch (YarnException e) {
      throw new IOException(e);
    }
  }

  /** The ids of the applications that have not ended. */
  public List<String> live() throws IOException {
    return applications().stream()
        .filter(report -> !ENDED.contains(report.getYarnApplicationState()))
        .map(report -> report.getApplicationId().toString())
        .toList();
  }

  public ApplicationReport report(String applicationId) throws IOException {
    try {
      return client.getApplicationReport(ApplicationId.fromString(applicationId));
    } catch (YarnException e) {
      throw new IOException(e);
    }
  }

  public void kill(String applicationId) throws IOException {
    try {
      client.killApplication(ApplicationId.fromString(applicationId));
    } catch (YarnException e) {
      throw new IOException(e);
    }
  }
}
