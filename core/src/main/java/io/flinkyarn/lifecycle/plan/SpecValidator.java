package io.flinkyarn.lifecycle.plan;

import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.Durations;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.manifest.AutoscalerPolicy;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.lifecycle.manifest.SavepointSchedule;
import io.flinkyarn.lifecycle.manifest.Schedule;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.observation.KnownSession;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What is wrong with a manifest, as far as that can be told without asking a cluster. */
public final class SpecValidator {
  private SpecValidator() {}

  /** Faults that count whether or not the edit needs a redeploy. */
  public static Optional<String> ofAnyEdit(ReconcileContext ctx) {
    Manifest manifest = ctx.manifest();
    String cluster = manifest.spec().cluster();
    if (cluster != null && !cluster.equals(ctx.ledger().cluster())) {
      return Optional.of(
          "cluster is %s, but this job and its state live on %s; set it back, or suspend the job and start a new resource from its savepoint"
              .formatted(cluster, ctx.ledger().cluster()));
    }
    KnownSession session =
        ctx.seen().sessions().get(requireNonNullElse(manifest.role().session(), ""));
    if (session != null
        && session.current() != null
        && !ctx.ledger().cluster().equals(session.cluster())) {
      return Optional.of(
          "session %s is on cluster %s, but this job and its state live on %s; set it back, or suspend the job and start a new resource from its savepoint"
              .formatted(session.name(), session.cluster(), ctx.ledger().cluster()));
    }
    return ofManifestAlone(manifest).stream().findFirst();
  }

  /** Those of them that the manifest alone shows. */
  public static List<String> ofManifestAlone(Manifest manifest) {
    List<String> faults = new ArrayList<>();
    if (manifest.stableAfter().compareTo(manifest.trialTimeout()) >= 0) {
      faults.add(
          "rollback.stableAfter %s is not below rollback.timeout %s, so no revision could become stable; lower the first or raise the second"
              .formatted(
                  Durations.format(manifest.stableAfter()),
                  Durations.format(manifest.trialTimeout())));
    }
    SavepointSchedule.objection(manifest.spec()).ifPresent(faults::add);
    Schedule.objection(manifest.spec()).ifPresent(faults::add);
    AutoscalerPolicy.of(manifest.spec())
        .flatMap(AutoscalerPolicy::objection)
        .ifPresent(faults::add);
    return faults;
  }

  /** Faults in the state that the manifest asks to start from. */
  public static Optional<String> ofInitialSavepoint(ReconcileContext ctx) {
    Deployment current = ctx.ledger().current();
    if (current != null
        && Mode.of(current).runsMain()
        && !Mode.of(current).isOneJob()
        && ctx.manifest().upgradeMode() != JobSpec.UpgradeMode.STATELESS
        && !RestorePolicy.usesInitialSavepoint(ctx)) {
      return Optional.of(
          "job.upgradeMode would carry state on, but what runs now has job.multipleJobs, and one"
              + " savepoint cannot cover several jobs; make this edit with upgradeMode: stateless");
    }
    if (!RestorePolicy.usesInitialSavepoint(ctx) || RestorePolicy.initialSavepoint(ctx) != null) {
      return Optional.empty();
    }
    String name = ctx.manifest().spec().job().initialSavepointName();
    if (name != null) {
      return Optional.of(
          "job.initialSavepointName: this namespace has no completed FlinkSavepoint \"%s\"; see kubectl get fsp"
              .formatted(name));
    }
    return ctx.ledger().line().head() == null
            || ctx.manifest().upgradeMode() == JobSpec.UpgradeMode.STATELESS
        ? Optional.empty()
        : Optional.of(
            "job.savepointRedeployNonce has changed, but there is no savepoint to redeploy from;"
                + " set job.initialSavepointPath or job.initialSavepointName, or use upgradeMode:"
                + " stateless to start empty");
  }
}
