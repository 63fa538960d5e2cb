package io.flinkyarn.lifecycle.rule.guard;

import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.message.Notice;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.mode.SessionJobIds;
import io.flinkyarn.lifecycle.observation.YarnReport;
import io.flinkyarn.lifecycle.plan.Ownership;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Makes status and the state folder hold the same ledger. The state folder decides, and nothing is
 * done on a ledger until it is there.
 */
public final class RecordSync implements Rule {
  private static final String UNNAMED = "another resource";

  private static final String TAG_PREFIX = "flinkyarn:";

  private static final Pattern DEFAULT_FOLDER =
      Pattern.compile(
          ".*/(applications|sessions|jobs)/([^/]+)/([^/]+)/(?:checkpoints|savepoints|archives)");

  @Override
  public Decision decide(ReconcileContext ctx) {
    Ledger ledger = ctx.ledger();
    Ledger recorded = ctx.seen().recorded();
    if (recorded == null) {
      return ctx.repeat(new Effect.LoadRecord(), Duration.ZERO);
    }
    if (ledger.format() > Ledger.FORMAT) {
      return Decision.waitFor("an operator that knows the ledger's format");
    }
    if (Ownership.foreign(ctx)) {
      return ofCopy(ctx, recorded);
    }
    if (ledger.serial() > recorded.serial()) {
      return whenOwn(ctx, recorded, () -> ctx.repeat(new Effect.SaveRecord(ledger), Duration.ZERO));
    }
    return ledger.equals(recorded) ? Decision.NOT_APPLICABLE : Decision.Commit.of(recorded);
  }

  /**
   * For a copy: its record replaces the ledger, unless that is a copy too. A delete removes
   * nothing.
   */
  private static Decision ofCopy(ReconcileContext ctx, Ledger recorded) {
    if (recorded.hasJob() && !Ownership.recordIsForeign(ctx)) {
      return Decision.Commit.of(recorded);
    }
    return ctx.manifest().deleting()
        ? new Decision.Release(
            Notice.normal(
                "Deleted",
                "Nothing was stopped or removed, as the status was copied from "
                    + ctx.ledger().owner()))
        : Decision.waitFor("the deletion of this copy");
  }

  /**
   * Goes on once a ledger that the state folder lacks is not shown to be another's. An older
   * release wrote no owner, but its folders, job ids and YARN tags tell.
   */
  private static Decision whenOwn(ReconcileContext ctx, Ledger recorded, Supplier<Decision> then) {
    Ledger ledger = ctx.ledger();
    Deployment job = ledger.current() != null ? ledger.current() : ledger.next();
    if (ledger.owner() != null || job == null || ledger.serial() == recorded.serial() + 1) {
      return then.get();
    }
    Optional<Workload.Key> byFolder = ownerOfFolders(job.revision());
    if (byFolder.isPresent() && byFolder.get().equals(ctx.seen().key())) {
      return then.get();
    }
    boolean tagged =
        Mode.of(job).ownsJobManager()
            && job.adoption() == null
            && job.reached(Deployment.Stage.SUBMITTED);
    if (tagged && ctx.observed(job).yarn().current() == null) {
      return Decision.waitFor("YARN to show whose application it is");
    }
    YarnReport application = tagged ? ctx.observed(job).application() : null;
    boolean anothers =
        application != null
            ? !application.tags().contains(ctx.seen().tag())
                && application.tags().stream().anyMatch(tag -> tag.startsWith(TAG_PREFIX))
            : byFolder.isPresent() || SessionJobIds.isOfAnother(job.jobId(), ctx.seen().key());
    return anothers
        ? Decision.Commit.of(ledger.withOwner(byFolder.map(Workload.Key::toString).orElse(UNNAMED)))
        : then.get();
  }

  private static Optional<Workload.Key> ownerOfFolders(Revision revision) {
    return Stream.of(revision.checkpointDir(), revision.savepointDir())
        .map(DEFAULT_FOLDER::matcher)
        .filter(Matcher::matches)
        .findFirst()
        .map(
            folder ->
                new Workload.Key(
                    switch (folder.group(1)) {
                      case "sessions" -> Workload.Kind.SESSION;
                      case "jobs" -> Workload.Kind.SESSION_JOB;
                      default -> Workload.Kind.APPLICATION;
                    },
                    folder.group(2),
                    folder.group(3)));
  }
}
