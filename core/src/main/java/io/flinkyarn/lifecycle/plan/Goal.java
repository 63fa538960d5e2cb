package io.flinkyarn.lifecycle.plan;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Ledger.Candidate;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.manifest.Manifest;
import org.jspecify.annotations.Nullable;

/** What the manifest still asks for. */
public final class Goal {

  private Goal() {}

  /** What would bring the resource to its manifest, if it is not there or on the way. */
  public static Action.@Nullable Type wanted(ReconcileContext ctx) {
    Manifest manifest = ctx.manifest();
    Ledger ledger = ctx.ledger();
    if (manifest.deleting()) {
      return Action.Type.DELETE;
    }
    if (!manifest.wantsJob()) {
      if (ledger.parked() == manifest.state()) {
        return null;
      }
      return manifest.state() == JobSpec.State.SUSPENDED ? Action.Type.SUSPEND : Action.Type.CANCEL;
    }
    if (manifest.scheduled()) {
      return DueRun.of(ctx).isPresent() ? Action.Type.DEPLOY : null;
    }
    if (ledger.current() == null) {
      return Action.Type.DEPLOY;
    }
    if (ledger.parked() != null && !staysFinished(ctx)) {
      return Action.Type.RESUME;
    }
    if (InPlace.servesEdit(ctx)) {
      return Action.Type.RESCALE;
    }
    return needsRevision(ctx) ? Action.Type.UPGRADE : null;
  }

  /** The same, unless the manifest must be left alone for now. */
  public static Action.@Nullable Type pursued(ReconcileContext ctx) {
    return RetryPolicy.barred(ctx) ? null : wanted(ctx);
  }

  /** Whether the manifest asks for anything, if only for a revision for its next run. */
  public static boolean isOpen(ReconcileContext ctx) {
    return wanted(ctx) != null || needsRevision(ctx);
  }

  /** Whether the manifest's job has run to its end, or may have, so that only an edit reruns it. */
  public static boolean staysFinished(ReconcileContext ctx) {
    Deployment current = ctx.ledger().current();
    if (current == null || !current.settled() || !ctx.manifest().describes(current.revision())) {
      return false;
    }
    return switch (requireNonNull(current.end()).outcome()) {
      case FINISHED, BROKEN_OFF, UNKNOWN -> true;
      case STOPPED, CANCELLED, FAILED, ABANDONED -> false;
    };
  }

  /** Whether the job that the manifest wants is another than the current one. */
  public static boolean needsRevision(ReconcileContext ctx) {
    Deployment current = ctx.ledger().current();
    if (!ctx.manifest().wantsJob() || InPlace.servesEdit(ctx)) {
      return false;
    }
    if (current == null || !ctx.manifest().describes(current.revision())) {
      return true;
    }
    // What was only attached to cannot be launched, so it is attached to anew.
    if (current.revision().attachedTo() != null) {
      return current.end() != null && current.end().outcome() == End.Outcome.CANCELLED;
    }
    // A start that never got going deserves another when, say, its savepoint's path is mended.
    // A rollback is not put off for an edit that would start it in just the same way.
    End end = current.end();
    return end != null
        && end.outcome() == End.Outcome.FAILED
        && !current.reached(Deployment.Stage.RUNNING)
        && !current.committed()
        && (current.purpose() == Action.Type.DEPLOY
            || current.purpose() == Action.Type.UPGRADE
            || RestorePolicy.usesInitialSavepoint(ctx))
        && !current.attempt().equals(ctx.manifest().attempt())
        && (RestorePolicy.rollbackTarget(ctx, current) == null
            || !RestorePolicy.forManifest(ctx).equals(current.start()));
  }

  /** The revision that has been made of the present manifest, if any. */
  public static @Nullable Candidate candidate(ReconcileContext ctx) {
    Candidate candidate = ctx.ledger().candidate();
    return candidate != null && candidate.attempt().equals(ctx.manifest().attempt())
        ? candidate
        : null;
  }
}
