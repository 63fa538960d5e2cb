package io.flinkyarn.lifecycle.transition;

import io.flinkyarn.api.Durations;
import io.flinkyarn.api.Failure;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.message.Readiness;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.message.Text;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.observation.JobManagerReport;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.observation.LauncherReports;
import io.flinkyarn.lifecycle.observation.YarnReport;
import io.flinkyarn.lifecycle.plan.JobHealth;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Brings a standby to the gate with its TaskManagers, and watches it there.
 *
 * @param timeout how long it may take to get ready
 * @param optional it is given up, and has not failed, if YARN has no room for it
 * @param giveUp what follows if no standby can be had, given the reason
 * @param fail what follows if it fails
 * @param lost what follows if its submission never arrived
 */
public record Standby(
    Deployment deployment,
    Duration timeout,
    boolean optional,
    Function<String, Decision.Commit> giveUp,
    Function<Failure, Decision.Commit> fail,
    Supplier<Decision.Commit> lost) {
  private static final Duration REPORTS_POLL = Duration.ofMillis(250);

  /** An optional standby that has no container after this long is taken to have no room. */
  private static final Duration QUEUE_TIMEOUT = Duration.ofSeconds(20);

  /** A standby has processed nothing, so to give it up by mistake costs only time. */
  private static final Duration LONGEST_SILENCE = Duration.ofMinutes(1);

  public Decision advance(ReconcileContext ctx) {
    return deployment.reached(Deployment.Stage.SUBMITTED) ? follow(ctx) : launch(ctx);
  }

  /** What status says while it is on its way. */
  public Readiness progress(ReconcileContext ctx, String what) {
    DeploymentObservation observed = ctx.observed(deployment);
    return Readiness.working(
        Reason.STARTING_STANDBY,
        what
            + ": "
            + (observed.queued()
                ? JobHealth.shortfall(deployment, observed)
                : deployment.applicationId() + " is warming up"));
  }

  private Decision launch(ReconcileContext ctx) {
    return Launching.launch(
        ctx,
        deployment,
        failure ->
            failure.outcome() == End.Outcome.ABANDONED
                ? lost.get()
                : fail.apply(byYarn(ctx, Text.line(failure.message()))));
  }

  private Decision follow(ReconcileContext ctx) {
    DeploymentObservation observed = ctx.observed(deployment);
    JobReport job = observed.job();
    YarnReport application = observed.application();
    if (application != null && application.attempt() > 1 && Mode.of(deployment).ownsJobManager()) {
      // Its launcher starts a deployment once, so the new JobManager is of no use.
      return fail.apply(
          byYarn(ctx, "its JobManager died while it waited, and YARN started another"));
    }
    if (observed.overForYarn() || (job != null && job.ended())) {
      return died(ctx, observed);
    }
    Instant silentSince = observed.jobManager().silentSince();
    if (silentSince != null
        && Mode.of(deployment).ownsJobManager()
        && !ctx.now().isBefore(silentSince.plus(LONGEST_SILENCE))) {
      return fail.apply(
          byYarn(ctx, "its JobManager has not answered for " + Durations.format(LONGEST_SILENCE)));
    }
    if (deployment.reached(Deployment.Stage.PRIMED)) {
      return Decision.NOT_APPLICABLE;
    }
    return Launching.learnAddress(ctx, deployment)
        .or(() -> checkTimeOuts(ctx, observed))
        .or(() -> TrialClock.store(ctx, deployment))
        .or(
            () ->
                deployment.address() == null
                    ? Decision.waitFor("the standby's JobManager to register")
                    : ctx.poll(
                        new Effect.ReadReports(deployment.number()),
                        REPORTS_POLL,
                        reports -> read(ctx, reports)));
  }

  private Decision read(ReconcileContext ctx, LauncherReports reports) {
    DeploymentObservation observed = ctx.observed(deployment);
    Decision primed = ctx.commit(deployment.withStage(Deployment.Stage.PRIMED));
    if (!Mode.of(deployment).runsMain()) {
      return observed.present() && !lacksTaskManagers(observed) ? primed : Decision.NOT_APPLICABLE;
    }
    if (reports.unheld() != null) {
      return giveUp.apply("the gate cannot hold this program: " + reports.unheld());
    }
    if (reports.failure() != null) {
      return fail.apply(reports.failure());
    }
    if (deployment.program() == null) {
      return Launching.learnProgram(ctx, deployment, reports);
    }
    // A slow download may cost downtime, but must not cost the standby.
    boolean fetching =
        reports.fetching() && observed.health().known().compareTo(timeout.dividedBy(2)) < 0;
    return reports.primed() && !fetching && (reports.skipped() || !lacksTaskManagers(observed))
        ? primed
        : Decision.NOT_APPLICABLE;
  }

  private Decision checkTimeOuts(ReconcileContext ctx, DeploymentObservation observed) {
    Duration waited = observed.health().known();
    YarnReport application = observed.application();
    if (!observed.known() || application == null) {
      return Decision.NOT_APPLICABLE;
    }
    Mode mode = Mode.of(deployment);
    boolean beforeGate = deployment.program() == null && mode.runsMain();
    boolean noContainer =
        observed.queued() && !application.diagnostics().contains("AM container is launched");
    boolean noTaskManagers = mode.ownsJobManager() && !beforeGate && lacksTaskManagers(observed);
    String lack =
        noContainer
            ? "YARN has no room for the standby: " + Text.line(application.diagnostics())
            : noTaskManagers
                ? "YARN has not given the standby all its TaskManagers"
                : beforeGate ? "its main has not reached execute()" : "it has not finished priming";
    boolean expired = waited.compareTo(timeout) >= 0;
    Duration roomTimeout = noContainer ? QUEUE_TIMEOUT : QUEUE_TIMEOUT.multipliedBy(6);
    if (optional
        && (noContainer || noTaskManagers)
        && (expired || waited.compareTo(roomTimeout) >= 0)) {
      return giveUp.apply(lack);
    }
    if (expired) {
      return fail.apply(
          new Failure(
              ctx.now(),
              noContainer || noTaskManagers ? Failure.Source.YARN : Failure.Source.JOB,
              Text.line(
                  "not ready within rollback.timeout %s: %s"
                      .formatted(Durations.format(timeout), lack)),
              null));
    }
    boolean roomFirst = waited.compareTo(roomTimeout) < 0 && roomTimeout.compareTo(timeout) < 0;
    return Decision.waitUntil(
        ctx.now().plus((roomFirst ? roomTimeout : timeout).minus(waited)),
        "the standby's time-out");
  }

  private boolean lacksTaskManagers(DeploymentObservation observed) {
    JobManagerReport report = observed.jobManager().current();
    return deployment.revision().taskManagersFor(deployment.slotsNeeded())
        > (report == null ? 0 : report.taskManagers());
  }

  private Decision died(ReconcileContext ctx, DeploymentObservation observed) {
    JobReport job = observed.job();
    Failure account =
        job != null && !job.failures().isEmpty()
            ? job.failures().get(0)
            : byYarn(ctx, Launching.describeEnd(deployment, observed.application()));
    Effect.Diagnose diagnose = new Effect.Diagnose(deployment);
    // A launcher that cannot hold its program ends its main, which is no fault of the revision.
    return ctx.await(
        diagnose,
        cause ->
            ctx.await(
                new Effect.ReadReports(deployment.number()),
                ctx.finished(diagnose),
                reports ->
                    reports.unheld() != null
                        ? read(ctx, reports)
                        : fail.apply(cause.orElse(account))));
  }

  private static Failure byYarn(ReconcileContext ctx, String message) {
    return new Failure(ctx.now(), Failure.Source.YARN, message, null);
  }
}
