package io.flinkyarn.yarn;

import static org.apache.hadoop.yarn.api.records.YarnApplicationState.ACCEPTED;
import static org.apache.hadoop.yarn.api.records.YarnApplicationState.FAILED;
import static org.apache.hadoop.yarn.api.records.YarnApplicationState.KILLED;
import static org.apache.hadoop.yarn.api.records.YarnApplicationState.NEW;
import static org.apache.hadoop.yarn.api.records.YarnApplicationState.RUNNING;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.lifecycle.facts.YarnReport;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.yarn.api.protocolrecords.GetNewApplicationResponse;
import org.apache.hadoop.yarn.api.records.ApplicationAttemptId;
import org.apache.hadoop.yarn.api.records.ApplicationId;
import org.apache.hadoop.yarn.api.records.ApplicationReport;
import org.apache.hadoop.yarn.api.records.Priority;
import org.apache.hadoop.yarn.client.api.YarnClient;
import org.apache.hadoop.yarn.exceptions.ApplicationNotFoundException;
import org.apache.hadoop.yarn.exceptions.YarnException;

/** {@link ResourceManager} over YARN's client protocol, with no call newer than Hadoop 2.10. */
public final class YarnResourceManager implements ResourceManager {
  private final Configuration configuration;
  private final YarnSession session;
  private final Queues queues;
  private final ContainerLogs logs;

  YarnResourceManager(Configuration configuration, UserGroupInformation user) {
    this.configuration = configuration;
    this.session = new YarnSession(configuration, user);
    this.queues = new Queues(configuration);
    this.logs = new ContainerLogs(configuration, user.getShortUserName());
  }

  @Override
  public String newApplicationId() throws IOException {
    return newApplication().getApplicationId().toString();
  }

  private GetNewApplicationResponse newApplication() throws IOException {
    return session.ask(client -> client.createApplication().getNewApplicationResponse());
  }

  @Override
  public void submit(Submission submission) throws Refusal, IOException {
    Optional<String> refusal = session.ask(client -> submit(client, submission));
    if (refusal.isPresent()) {
      throw new Refusal("YARN refused the application: " + refusal.get());
    }
  }

  /** Returns YARN's words if it refuses. A refusal proves that nothing of this id ever ran. */
  private static Optional<String> submit(YarnClient client, Submission submission)
      throws YarnException, IOException {
    try {
      client.submitApplication(YarnRecords.context(submission));
      return Optional.empty();
    } catch (YarnException e) {
      // The client throws the same type for a refusal, for its own time-out, and for an
      // application that was accepted and has failed since.
      Optional<ApplicationReport> known = find(client, submission.applicationId());
      if (known.isEmpty()) {
        if (e.getCause() instanceof RemoteException) {
          return Optional.of(withoutTrace(String.valueOf(e.getMessage())));
        }
        throw e;
      }
      ApplicationReport report = known.get();
      ApplicationAttemptId attempt = report.getCurrentApplicationAttemptId();
      if (attempt != null && attempt.getAttemptId() > 0) {
        return Optional.empty();
      }
      if (EnumSet.of(FAILED, KILLED).contains(report.getYarnApplicationState())) {
        return Optional.of(withoutTrace(YarnRecords.report(report).diagnostics()));
      }
      throw e;
    }
  }

  private static String withoutTrace(String message) {
    int trace = message.indexOf("\n\tat ");
    return (trace < 0 ? message : message.substring(0, trace))
        .replaceFirst("^(?:[\\w.$]{1,200}Exception: ){1,5}", "")
        .strip();
  }

  @Override
  public Optional<YarnReport> report(String applicationId) throws IOException {
    return session.ask(client -> find(client, applicationId)).map(YarnRecords::report);
  }

  private static Optional<ApplicationReport> find(YarnClient client, String applicationId)
      throws YarnException, IOException {
    try {
      return Optional.of(client.getApplicationReport(ApplicationId.fromString(applicationId)));
    } catch (ApplicationNotFoundException e) {
      return Optional.empty();
    }
  }

  @Override
  public List<YarnReport> live() throws IOException {
    return session
        .ask(
            client ->
                client.getApplications(Set.of(), EnumSet.range(NEW, RUNNING), Set.of(OPERATOR_TAG)))
        .stream()
        .map(YarnRecords::report)
        .filter(report -> !report.ended())
        .toList();
  }

  @Override
  public void kill(String applicationId) throws IOException {
    session.ask(
        client -> {
          try {
            client.killApplication(
                ApplicationId.fromString(applicationId), "Ended by flink-yarn-operator.");
            return true;
          } catch (ApplicationNotFoundException e) {
            return false;
          }
        });
  }

  @Override
  public void setPriority(String applicationId, int priority) throws IOException {
    session.ask(
        client ->
            client.updateApplicationPriority(
                ApplicationId.fromString(applicationId), Priority.newInstance(priority)));
  }

  @Override
  public Revision.Size headroom(String queue) throws IOException {
    return session.ask(client -> queues.headroom(client, queue));
  }

  @Override
  public Optional<String> jobManagerLog(String applicationId) throws IOException {
    return session
            .ask(client -> find(client, applicationId))
            .filter(report -> report.getYarnApplicationState().compareTo(ACCEPTED) >= 0)
            .isPresent()
        ? logs.ofJobManager(applicationId)
        : Optional.empty();
  }

  /**
   * The least that YARN allocates for a container. The client protocol does not carry it, so it
   * comes from the conf folder.
   */
  public Revision.Size smallestContainer() {
    return new Revision.Size(
        configuration.getLong("yarn.scheduler.minimum-allocation-mb", 1024),
        configuration.getInt("yarn.scheduler.minimum-allocation-vcores", 1));
  }

  /** The most that one container can have, as the ResourceManager states it now. */
  public Revision.Size largestContainer() throws IOException {
    return YarnRecords.size(newApplication().getMaximumResourceCapability());
  }

  /** Refuses a queue that would certainly not take this user's application. */
  public void checkQueue(String queue) throws Refusal, IOException {
    Optional<String> objection = session.ask(client -> queues.objection(client, queue));
    if (objection.isPresent()) {
      throw new Refusal("yarn.queue \"" + queue + "\" " + objection.get());
    }
  }

  void close() {
    session.close();
  }
}
