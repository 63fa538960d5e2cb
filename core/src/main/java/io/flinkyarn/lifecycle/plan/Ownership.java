package io.flinkyarn.lifecycle.plan;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.context.ReconcileContext;

/**
 * Tells a resource's own ledger from one that came with a copy of another's status, as when a
 * backup is restored under a new name. To act on such a ledger would be to stop the other's job.
 */
public final class Ownership {

  private Ownership() {}

  public static boolean foreign(ReconcileContext ctx) {
    return ctx.ledger().belongsToAnother(ctx.seen().key());
  }

  /** Whether the state folder was copied too. */
  public static boolean recordIsForeign(ReconcileContext ctx) {
    Ledger recorded = ctx.seen().recorded();
    return recorded != null && recorded.belongsToAnother(ctx.seen().key());
  }

  public static String explanation(ReconcileContext ctx) {
    boolean folderIsCopied = recordIsForeign(ctx);
    Deployment current = ctx.ledger().current();
    return ("%s was copied from %s%s, so nothing is done for this resource. Delete it,"
            + " which leaves that job alone. To start a second job, %sapply the manifest without"
            + " its status")
        .formatted(
            folderIsCopied ? "This resource's state folder" : "This status",
            ctx.ledger().owner(),
            current == null ? "" : ", whose job is in " + current.applicationId(),
            folderIsCopied ? "remove the record from the copied folder, and " : "");
  }
}
