package io.flinkyarn.lifecycle.transition;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.Digest;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.DeploymentBuilder;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.message.KnownCause;
import io.flinkyarn.lifecycle.message.Notice;
import io.flinkyarn.lifecycle.message.Text;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.mode.SessionJobIds;
import io.flinkyarn.lifecycle.observation.LauncherReports;
import io.flinkyarn.lifecycle.observation.Verdict;
import io.flinkyarn.lifecycle.observation.YarnReport;
import io.flinkyarn.lifecycle.plan.StatePreviews;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gets a reserved deployment onto YARN, and learns where its JobManager is. */
public final class Launching {
  /** More submissions in a row that never arrive are a failure, and no longer bad luck. */
  private static final int LOSSES_FORGIVEN = 2;

  /** How a launch that did not come about is to be taken. */
  public record LaunchFailure(End.Outcome outcome, String message) {}

  private Launching() {}

  /** Gets one more deployment its turn, its folders and its ids, and goes on with those. */
  public static Decision reserve(
      ReconcileContext ctx,
      boolean urgent,
      @Nullable Deployment session,
      Function<DeploymentBuilder, Decision> then) {
    int number = ctx.ledger().deployments() + 1;
    return ctx.await(
        new Effect.AwaitTurn(number, urgent),
        turn ->
            ctx.await(
                new Effect.Reserve(number, session == null ? null : session.applicationId()),
                applicationId ->
                    then.apply(
                        DeploymentBuilder.builder()
                            .applicationId(applicationId)
                            .jobId(
                                session == null
                                    ? Digest.of(applicationId)
                                    : SessionJobIds.of(ctx.seen().key(), number, ctx.now()))
                            .address(session == null ? null : session.address())
                            .stage(Deployment.Stage.RESERVED))));
  }

  public static Decision launch(
      ReconcileContext ctx,
      Deployment deployment,
      Function<LaunchFailure, Decision.Commit> otherwise) {
    return ctx.await(
        new Effect.Launch(deployment, StatePreviews.of(ctx, deployment)),
        verdict -> {
          if (verdict instanceof Verdict.Refused<Boolean> refused) {
            return withLosses(
                0, otherwise.apply(new LaunchFailure(End.Outcome.FAILED, refused.message())));
          }
          Mode mode = Mode.of(deployment);
          if (((Verdict.Granted<Boolean>) verdict).value()) {
            return withLosses(
                0,
                ctx.commit(
                    deployment.withStage(Deployment.Stage.SUBMITTED),
                    Notice.normal("Submitted", mode.acceptance(deployment) + role(deployment))));
          }
          int losses = ctx.ledger().lostSubmissions() + 1;
          boolean forgiven = losses <= LOSSES_FORGIVEN;
          End.Outcome outcome = forgiven ? End.Outcome.ABANDONED : End.Outcome.FAILED;
          return withLosses(
              forgiven ? losses : 0,
              otherwise.apply(new LaunchFailure(outcome, mode.lostSubmission(deployment))));
        });
  }

  private static Decision withLosses(int inARow, Decision.Commit commit) {
    return commit.then(ledger -> Decision.Commit.of(ledger.withLostSubmissions(inARow)));
  }

  private static String role(Deployment deployment) {
    if (deployment.checkOnly()) {
      return " for a check of the state";
    }
    if (!deployment.warm()) {
      return "";
    }
    return deployment.purpose() == Action.Type.ROLLBACK
        ? " as a standby for a rollback"
        : " as a standby";
  }

  /** Notes what a launcher found at {@code execute()}, and warns of state that is to be dropped. */
  public static Decision learnProgram(
      ReconcileContext ctx, Deployment deployment, LauncherReports reports) {
    if (reports.program() == null) {
      return Decision.NOT_APPLICABLE;
    }
    Decision.Commit learned = ctx.commit(deployment.withProgram(reports.program()));
    if (deployment.warm() && deployment.purpose() == Action.Type.ROLLBACK) {
      return learned; // Its state does not exist yet.
    }
    if (reports.unchecked() != null && deployment.start() == null) {
      learned = learned.and(Lineup.notChecked(reports.unchecked()));
    }
    return reports.droppedState() == null
        ? learned
        : learned.and(
            Notice.warning(
                "StateDropped",
                Text.line(
                    "Generation %d starts without the state of %s"
                        .formatted(deployment.revision().generation(), reports.droppedState()))));
  }

  /**
   * Follows an application to its newest JobManager. The address is stored because YARN can forget
   * an application whose JobManager lives.
   */
  public static Decision learnAddress(ReconcileContext ctx, Deployment deployment) {
    YarnReport application = ctx.observed(deployment).application();
    if (application == null || application.address() == null) {
      return Decision.NOT_APPLICABLE;
    }
    String address = Deployment.address(deployment.tls(), application.address());
    int attempt = application.attempt();
    if (deployment.master() != null && deployment.master().attempt() >= attempt) {
      return address.equals(deployment.address())
          ? Decision.NOT_APPLICABLE
          : ctx.commit(deployment.withAddress(address));
    }
    return ctx.await(
        new Effect.LocateLogs(deployment.applicationId(), attempt),
        logs -> {
          Decision.Commit moved =
              ctx.commit(
                  deployment
                      .withAddress(address)
                      .withMaster(new Deployment.Master(attempt, logs.orElse(null))));
          return attempt <= 1 || (deployment.master() == null && !deployment.ownsApplication())
              ? moved
              : moved.and(
                  Notice.warning(
                      "JobManagerRestarted",
                      "The JobManager of %s failed, and YARN has started attempt %d"
                          .formatted(deployment.applicationId(), attempt)));
        });
  }

  /** YARN's account of an application that it calls ended, or does not know. */
  public static String describeEnd(Deployment deployment, @Nullable YarnReport application) {
    if (application == null) {
      return "YARN no longer knows " + deployment.applicationId();
    }
    String words = Text.line(application.diagnostics());
    return KnownCause.withAdvice(
        Text.line(
            "%s ended %s with final status %s%s"
                .formatted(
                    application.id(),
                    application.state(),
                    application.finalStatus(),
                    words.isEmpty() ? "" : ": " + words)),
        null);
  }
}
