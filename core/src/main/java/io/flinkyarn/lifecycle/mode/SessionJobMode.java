package io.flinkyarn.lifecycle.mode;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Failure;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.effect.EffectRun;
import io.flinkyarn.lifecycle.observation.JobManagerReport;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.observation.SessionJobPresence;
import io.flinkyarn.lifecycle.observation.YarnReport;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A job in a session. The YARN application is the session's and is never killed for the job, so the
 * proof of the job's end has to come from the session.
 */
enum SessionJobMode implements Mode {
  INSTANCE;

  private static final Duration END_POLL = Duration.ofMillis(100);
  private static final Duration POLL = Duration.ofSeconds(1);

  /** For a JobManager to make an end final, which takes it a moment. */
  private static final Duration FINAL_TIMEOUT = Duration.ofSeconds(5);

  @Override
  public boolean isOneJob() {
    return true;
  }

  @Override
  public boolean ownsJobManager() {
    return false;
  }

  @Override
  public Decision followMain(ReconcileContext ctx, Deployment live) {
    return MainFailures.watchForSecondJob(ctx, live);
  }

  @Override
  public Decision findUnlistedJob(ReconcileContext ctx, Deployment live) {
    return ctx.poll(
        find(live),
        POLL,
        presence -> {
          if (presence instanceof SessionJobPresence.Unstarted unstarted) {
            End end =
                unstarted.failed()
                    ? End.of(
                        End.Outcome.FAILED,
                        End.Proof.FENCING,
                        ctx.now(),
                        "The job's main method started no job")
                    : End.of(
                        End.Outcome.ABANDONED,
                        End.Proof.FENCING,
                        ctx.now(),
                        "The session's JobManager failed before it had the job");
            return ctx.beginEnd(live, end.withBarren(true));
          }
          return presence instanceof SessionJobPresence.Forgotten
              ? ctx.beginEnd(
                  live,
                  End.of(
                      End.Outcome.UNKNOWN,
                      End.Proof.FENCING,
                      ctx.now(),
                      "The session no longer knows job " + live.jobId()))
              : Decision.NOT_APPLICABLE;
        });
  }

  /** Only an archive could tell that the job had finished before its session ended. */
  @Override
  public End.Outcome outcomeWithApplication(
      ReconcileContext ctx, Deployment live, @Nullable YarnReport application) {
    return live.archiveDir() != null && !HostSession.hasRemovedArchive(ctx, live)
        ? End.Outcome.FAILED
        : End.Outcome.UNKNOWN;
  }

  @Override
  public boolean mayBeRecovered(Deployment deployment) {
    return true;
  }

  @Override
  public Decision whenEndIsFinal(ReconcileContext ctx, Deployment ending, Supplier<Decision> then) {
    End end = requireNonNull(ending.end());
    Deployment.Master master = ending.master();
    Effect.FindSessionJob find = find(ending);
    EffectRun last = ctx.seen().attempts().get(find);
    boolean late = last != null && !last.started().isBefore(end.time().plus(FINAL_TIMEOUT));
    if (late && last != null && last.failures() > 0) {
      return ctx.doubtEnd(ending);
    }
    return ctx.poll(
        find,
        END_POLL,
        presence -> {
          if (presence instanceof SessionJobPresence.Ended ended
              && master != null
              && ended.attempt() == master.attempt()
              && ended.state().equals(end.jobState())) {
            return then.get();
          }
          return presence instanceof SessionJobPresence.Possible && !late
              ? Decision.waitFor("the session to make the job's end final")
              : ctx.doubtEnd(ending);
        });
  }

  @Override
  public Decision whenGone(
      ReconcileContext ctx, Deployment ending, Instant earliest, Function<Instant, Decision> then) {
    if (ctx.observed(ending).overForYarn()) {
      return HostSession.mayStillRun(ctx, ending)
          ? Decision.waitFor("its session to prove that it has ended")
          : then.apply(earliest);
    }
    Instant sought = ctx.finished(find(ending));
    return ctx.poll(
        find(ending),
        POLL,
        presence ->
            presence instanceof SessionJobPresence.Possible
                ? Decision.waitFor("the session to let go of the job")
                : then.apply(sought.isAfter(earliest) ? sought : earliest));
  }

  @Override
  public Optional<String> lackOfSlots(ReconcileContext ctx, Deployment live) {
    JobManagerReport report = ctx.observed(live).jobManager().current();
    JobReport job = report == null ? null : report.job();
    if (report == null
        || job == null
        || job.ended()
        || job.tasksUp() > 0
        || report.slots().free() >= live.slotsNeeded()
        || !job.failures().stream().limit(1).allMatch(SessionJobMode::isForSlots)) {
      return Optional.empty();
    }
    return Optional.of(
        "The job needs %d slots, and session %s has %d with %d free. More come while its queue has room and slotmanager.number-of-slots.max allows"
            .formatted(
                live.slotsNeeded(),
                live.revision().session(),
                report.slots().total(),
                report.slots().free()));
  }

  @Override
  public String acceptance(Deployment deployment) {
    return "Session %s accepted job %s"
        .formatted(deployment.revision().session(), deployment.jobId());
  }

  @Override
  public String lostSubmission(Deployment deployment) {
    return "The session ended before it had the job";
  }

  private static boolean isForSlots(Failure failure) {
    String text = failure.message() + failure.stackTrace();
    return text.contains("NoResourceAvailableException")
        || text.contains("Slot request bulk is not fulfillable");
  }

  private static Effect.FindSessionJob find(Deployment deployment) {
    return new Effect.FindSessionJob(
        deployment.number(),
        deployment.applicationId(),
        deployment.jobId(),
        deployment.tls(),
        deployment.adoption() != null);
  }
}
