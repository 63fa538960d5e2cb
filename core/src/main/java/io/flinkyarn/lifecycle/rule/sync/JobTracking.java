package io.flinkyarn.lifecycle.rule.sync;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.message.Notice;
import io.flinkyarn.lifecycle.message.Text;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.observation.Verdict;
import io.flinkyarn.lifecycle.observation.YarnReport;
import io.flinkyarn.lifecycle.plan.Blame;
import io.flinkyarn.lifecycle.plan.RestorePolicy;
import io.flinkyarn.lifecycle.plan.SavepointFormats;
import io.flinkyarn.lifecycle.transition.Checkpoints;
import io.flinkyarn.lifecycle.transition.EndMessages;
import io.flinkyarn.lifecycle.transition.Launching;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Follows the current deployment from its launch to the first sign of its end. */
public final class JobTracking implements Rule {
  private static final Duration REPORTS_POLL = Duration.ofMillis(250);

  @Override
  public Decision decide(ReconcileContext ctx) {
    Deployment live = ctx.live();
    if (live == null) {
      return Decision.NOT_APPLICABLE;
    }
    if (!live.reached(Deployment.Stage.SUBMITTED)) {
      return Launching.launch(
          ctx,
          live,
          failure ->
              ctx.beginEnd(
                  live,
                  End.of(
                      failure.outcome(),
                      End.Proof.FENCING,
                      ctx.now(),
                      Text.line(failure.message()))));
    }
    DeploymentObservation observed = ctx.observed(live);
    if (isStartedAgain(live, observed.application())) {
      String message =
          "YARN took the JobManager of %s away, as it does to preempt it or when its node is lost, and began another attempt, which has no state to go on from"
              .formatted(live.applicationId());
      return ctx.beginEnd(
          live,
          End.of(End.Outcome.FAILED, End.Proof.FENCING, ctx.now(), message).withBlameless(true));
    }
    JobReport job = observed.job();
    if (job != null && job.ended()) {
      return ctx.beginEnd(
          live, End.of(End.Outcome.FAILED, End.Proof.CANCELLING, ctx.now(), causeOf(job)));
    }
    if (!observed.present()
        && observed.overForYarn()
        && (live.address() == null || !observed.jobManager().pending())) {
      return ctx.beginEnd(live, endWithApplication(ctx, live, observed.application()));
    }
    return openGate(ctx, live)
        .or(() -> Launching.learnAddress(ctx, live))
        .or(() -> followJob(ctx, live, observed))
        .or(() -> alignPriority(ctx, live));
  }

  /** Some releases of YARN do not count such a loss against the one attempt that was allowed. */
  private static boolean isStartedAgain(Deployment live, @Nullable YarnReport application) {
    return application != null
        && application.attempt() > 1
        && !live.recoverable()
        && live.ownsApplication()
        && Mode.of(live).runsMain();
  }

  private static End endWithApplication(
      ReconcileContext ctx, Deployment live, @Nullable YarnReport application) {
    // Nothing stops a batch job in order but its end, and an adopted one may have no archive.
    if (live.adoption() != null
        && Mode.of(live).ownsJobManager()
        && live.runsBatch()
        && application != null
        && application.finalStatus() == YarnReport.FinalStatus.SUCCEEDED) {
      return End.of(End.Outcome.FINISHED, End.Proof.CONFIRMED, ctx.now(), "")
          .withJobState(JobReport.FINISHED);
    }
    return End.of(
            Mode.of(live).outcomeWithApplication(ctx, live, application),
            End.Proof.FENCING,
            ctx.now(),
            Launching.describeEnd(live, application))
        .withBlameless(Blame.liesWithTheCluster(application));
  }

  private static Decision openGate(ReconcileContext ctx, Deployment live) {
    return live.warm()
            && Mode.of(live).runsMain()
            && !live.reached(Deployment.Stage.RUNNING)
            && !ctx.observed(live).present()
        ? ctx.await(
            new Effect.OpenGate(
                live.number(), requireNonNull(live.start()), live.predecessor(), live.claims()),
            done -> Decision.waitFor("the standby to start its job"))
        : Decision.NOT_APPLICABLE;
  }

  private static Decision followJob(
      ReconcileContext ctx, Deployment live, DeploymentObservation observed) {
    JobReport job = observed.job();
    if (job != null) {
      return learnFrom(ctx, live, job);
    }
    return observed.jobManager().current() == null
        ? Decision.NOT_APPLICABLE
        : Mode.of(live).findUnlistedJob(ctx, live);
  }

  private static Decision learnFrom(ReconcileContext ctx, Deployment live, JobReport job) {
    if (live.program() == null) {
      return ctx.poll(
          new Effect.ReadReports(live.number()),
          REPORTS_POLL,
          reports -> Launching.learnProgram(ctx, live, reports));
    }
    if (SavepointFormats.shownBySavepoint(ctx, live)) {
      return ctx.commit(SavepointFormats.markedNativeOnly(live));
    }
    if (live.committed() || job.lastCheckpoint() == null) {
      return Decision.NOT_APPLICABLE;
    }
    Ledger ledger = ctx.ledger();
    return Decision.Commit.of(
        ledger
            .withCurrent(Checkpoints.withCheckpointsOf(live, job))
            .withLine(RestorePolicy.rooted(ledger.line(), live)));
  }

  private static Decision alignPriority(ReconcileContext ctx, Deployment live) {
    Integer wanted = ctx.manifest().priority();
    return Objects.equals(wanted, live.priority()) || !live.ownsApplication()
        ? Decision.NOT_APPLICABLE
        : ctx.await(
            new Effect.SetPriority(live.applicationId(), requireNonNullElse(wanted, 0)),
            ctx.now().minusSeconds(5),
            verdict ->
                verdict instanceof Verdict.Refused<Effect.Done> refused
                    ? ctx.commit(
                        live.withPriority(wanted),
                        Notice.warning("PriorityIgnored", refused.message()))
                    : ctx.commit(live.withPriority(wanted)));
  }

  private static String causeOf(JobReport job) {
    if (job.state().equals(JobReport.FAILED)) {
      return job.failures().isEmpty() ? EndMessages.UNEXPLAINED : job.failures().get(0).message();
    }
    return EndMessages.FROM_OUTSIDE;
  }
}
