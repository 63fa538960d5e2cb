package io.flinkyarn.lifecycle.mode;

import io.flinkyarn.api.Digest;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.observation.KnownSession;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A session as one of its jobs sees it. */
public final class HostSession {
  /** Longer than YARN's list of applications takes to show an end. */
  private static final Duration NEWS_OF_DEATH = Duration.ofSeconds(5);

  private HostSession() {}

  /** The deployment of a session, if that takes jobs. */
  public static @Nullable Deployment open(ReconcileContext ctx, String session) {
    KnownSession known = ctx.seen().sessions().get(session);
    Deployment open =
        known != null && ctx.ledger().cluster().equals(known.cluster()) ? known.open() : null;
    return open == null || mayHaveDied(ctx, open) ? null : open;
  }

  /**
   * A session's status lags behind its death. Every launch in that time would be lost, and a few in
   * a row are held against the job's revision.
   */
  private static boolean mayHaveDied(ReconcileContext ctx, Deployment session) {
    Deployment last = ctx.ledger().current();
    End end = last == null ? null : last.end();
    return last != null
        && end != null
        && end.outcome() == End.Outcome.ABANDONED
        && last.applicationId().equals(session.applicationId())
        && (ctx.observed(last).overForYarn() || ctx.now().isBefore(end.time().plus(NEWS_OF_DEATH)));
  }

  /** Why no job can start in a session now, if none can. */
  public static Optional<String> closure(ReconcileContext ctx, @Nullable String session) {
    if (session == null || open(ctx, session) != null) {
      return Optional.empty();
    }
    KnownSession known = ctx.seen().sessions().get(session);
    return Optional.of(
        known == null
            ? "session: this namespace has no FlinkSessionCluster \"%s\"".formatted(session)
            : "FlinkSessionCluster %s accepts no jobs at present; its status says why"
                .formatted(session));
  }

  /** Whether the live job's session has told it to leave. */
  public static boolean evicted(ReconcileContext ctx) {
    Deployment live = ctx.live();
    KnownSession session =
        live == null || live.host() == null ? null : ctx.seen().sessions().get(live.host().name());
    Deployment host = session == null ? null : session.current();
    return live != null
        && host != null
        && host.draining()
        && host.end() == null
        && host.applicationId().equals(live.applicationId());
  }

  /**
   * Whether a deployment that has been lined up still has the session that it was made for, or
   * needs none.
   */
  public static boolean stillHosts(ReconcileContext ctx, Deployment next) {
    Deployment session = next.host() == null ? null : open(ctx, next.host().name());
    return next.host() == null
        || (session != null && session.applicationId().equals(next.applicationId()));
  }

  /**
   * Whether the lack of a job's archive tells nothing. A session keeps the archives of an ended
   * application for the resources that it sees, and an orphaned job has none.
   */
  static boolean hasRemovedArchive(ReconcileContext ctx, Deployment job) {
    Deployment.Host host = job.host();
    if (host == null
        || host.archiveDir() == null
        || !host.archiveDir().endsWith("/" + Digest.of(job.applicationId()))) {
      return false; // The operator removes no folder that somebody else named.
    }
    KnownSession session = ctx.seen().sessions().get(host.name());
    return session == null || !session.keepsArchivesOf(job.applicationId());
  }

  /** Whether a job's session has yet to show that its containers are gone, and can show it. */
  static boolean mayStillRun(ReconcileContext ctx, Deployment job) {
    KnownSession known = job.host() == null ? null : ctx.seen().sessions().get(job.host().name());
    Deployment session = known == null ? null : known.current();
    return session != null
        && session.applicationId().equals(job.applicationId())
        && session.lease().isPresent()
        && !session.settled();
  }
}
