package io.flinkyarn.lifecycle.observation;

import io.flinkyarn.api.ledger.Deployment;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How one deployment looks from outside.
 *
 * @param yarn an empty value means that YARN does not know the id
 */
public record DeploymentObservation(
    Answer<Optional<YarnReport>> yarn, Answer<JobManagerReport> jobManager, HealthHistory health) {
  public static final DeploymentObservation NONE =
      new DeploymentObservation(Answer.unasked(), Answer.unasked(), HealthHistory.NONE);

  /** The application, if YARN has just reported it. */
  public @Nullable YarnReport application() {
    Optional<YarnReport> answer = yarn.current();
    return answer == null ? null : answer.orElse(null);
  }

  /** Whether YARN says that the application has ended, or that it does not know it. */
  public boolean overForYarn() {
    Optional<YarnReport> answer = yarn.current();
    return answer != null && answer.map(YarnReport::ended).orElse(true);
  }

  /** Whether YARN says that no JobManager has come up yet. */
  public boolean queued() {
    YarnReport application = application();
    return application != null && application.state().compareTo(YarnReport.State.RUNNING) < 0;
  }

  /** The job, if its JobManager has just reported it. */
  public @Nullable JobReport job() {
    JobManagerReport answer = jobManager.current();
    return answer == null ? null : answer.job();
  }

  /** The job as it was last reported, however long ago. */
  public @Nullable JobReport lastJob() {
    JobManagerReport answer = jobManager.value();
    return answer == null ? null : answer.job();
  }

  /** Whether the deployment's condition is known at this moment. */
  public boolean known() {
    return queued() || (yarn.current() != null && jobManager.current() != null);
  }

  /** Whether the deployment is known to have no job, and never to have had one. */
  public boolean showsUnbegun(Deployment deployment) {
    return known() && job() == null && !deployment.reached(Deployment.Stage.RUNNING);
  }

  /** Whether the JobManager has just reported the deployment's job, or answered as its session. */
  public boolean present() {
    JobManagerReport answer = jobManager.current();
    return answer != null && answer.present();
  }

  /** Whether it did so when it last answered, however long ago. */
  public boolean everPresent() {
    JobManagerReport answer = jobManager.value();
    return answer != null && answer.present();
  }
}
