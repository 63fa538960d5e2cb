package io.flinkyarn.lifecycle.mode;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.lifecycle.message.Notice;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.observation.YarnReport;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * All that differs between an application, one with several jobs, a session and a job in a session.
 * The rules are the same for the four, and ask here. A default is what holds where nothing special
 * does.
 */
public sealed interface Mode permits ApplicationMode, SeveralJobsMode, SessionMode, SessionJobMode {

  static Mode of(Deployment deployment) {
    return of(deployment.revision());
  }

  static Mode of(Revision revision) {
    if (revision.form() == null) {
      return ApplicationMode.INSTANCE;
    }
    return switch (revision.form()) {
      case SEVERAL_JOBS -> SeveralJobsMode.INSTANCE;
      case SESSION -> SessionMode.INSTANCE;
      case SESSION_JOB -> SessionJobMode.INSTANCE;
    };
  }

  static Mode of(Manifest manifest) {
    return switch (manifest.role().kind()) {
      case APPLICATION ->
          manifest.spec().job().runsSeveralJobs()
              ? SeveralJobsMode.INSTANCE
              : ApplicationMode.INSTANCE;
      case SESSION -> SessionMode.INSTANCE;
      case SESSION_JOB -> SessionJobMode.INSTANCE;
    };
  }

  /**
   * Whether it is one job, whose state is carried on. Otherwise its JobManager is watched and ended
   * as a whole.
   */
  boolean isOneJob();

  /**
   * Whether it has a {@code main} behind the launcher's gate. Otherwise it hosts the jobs of
   * others.
   */
  default boolean runsMain() {
    return true;
  }

  /** Whether its JobManager and TaskManagers were started for it. */
  default boolean ownsJobManager() {
    return true;
  }

  /** Whether a rollback is slow without a standby, and has state to start from. */
  default boolean gainsFromRollbackStandby() {
    return isOneJob() && ownsJobManager();
  }

  /** Whether it is seen to do its work. */
  default boolean isUp(Deployment deployment, DeploymentObservation seen) {
    JobReport job = seen.job();
    return job != null && deployment.program() != null && job.isUp(deployment);
  }

  /** Whether a standby is far enough along to be made the current deployment. */
  default boolean canBePromoted(Deployment standby) {
    // One that has not reached the gate might yet turn out not to be held by it.
    return standby.program() != null;
  }

  /** Whether the count of restarts begins anew when a deployment becomes stable. */
  default boolean forgivesRestartsWhenStable(Deployment deployment) {
    // Work that starts over each time and fails late would otherwise run for ever.
    return !deployment.runsBatch();
  }

  /** Whether it begins anew when a deployment has ended. */
  default boolean forgivesRestartsAtEnd(ReconcileContext ctx, Deployment ended) {
    return false;
  }

  /** Follows {@code main} beyond its first {@code execute()}, which no job's state tells of. */
  Decision followMain(ReconcileContext ctx, Deployment live);

  /** Finds the end of a job that its JobManager does not list. */
  default Decision findUnlistedJob(ReconcileContext ctx, Deployment live) {
    return Decision.NOT_APPLICABLE;
  }

  /**
   * How to take it that YARN calls the application ended, or does not know it, with no report from
   * the job.
   */
  default End.Outcome outcomeWithApplication(
      ReconcileContext ctx, Deployment live, @Nullable YarnReport application) {
    // An application that ended in order, or without a trace, may have finished its work.
    return application != null && application.finalStatus() != YarnReport.FinalStatus.SUCCEEDED
        ? End.Outcome.FAILED
        : End.Outcome.UNKNOWN;
  }

  /** Whether a JobManager that has not heard of the job's end could run it again. */
  default boolean mayBeRecovered(Deployment deployment) {
    return deployment.recoverable();
  }

  /** Goes on once a JobManager's report of the end is final, or commits that it is in doubt. */
  default Decision whenEndIsFinal(
      ReconcileContext ctx, Deployment ending, Supplier<Decision> then) {
    return then.get();
  }

  /**
   * Goes on once nothing can start the fenced job again.
   *
   * @param then is given the time from which storage shows all that the job did, no earlier than
   *     the one given
   */
  default Decision whenGone(
      ReconcileContext ctx, Deployment ending, Instant earliest, Function<Instant, Decision> then) {
    return then.apply(earliest);
  }

  /** Why its tasks do not start, if that is for lack of slots. */
  default Optional<String> lackOfSlots(ReconcileContext ctx, Deployment live) {
    return Optional.empty();
  }

  /** What status and events call it. */
  default String noun() {
    return "job";
  }

  /** The event for the submission. */
  default String acceptance(Deployment deployment) {
    return "YARN accepted " + deployment.applicationId();
  }

  default String lostSubmission(Deployment deployment) {
    return "The submission of %s got no answer, and YARN does not know that application"
        .formatted(deployment.applicationId());
  }

  /** The event for its first sign of work, given what it started from. */
  default Notice runningNotice(Deployment deployment, String from) {
    return Notice.normal(
        "JobRunning", "Every task of job %s runs%s".formatted(deployment.jobId(), from));
  }
}
