package io.flinkyarn.lifecycle.status;

import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.Role;
import io.flinkyarn.api.Words;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.PastRevision;
import io.flinkyarn.api.ledger.Start;
import io.flinkyarn.lifecycle.context.Observation;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.lifecycle.manifest.Schedule;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.plan.DueRun;
import io.flinkyarn.lifecycle.plan.Goal;
import io.flinkyarn.lifecycle.plan.InPlace;
import io.flinkyarn.lifecycle.plan.RestorePolicy;
import io.flinkyarn.lifecycle.plan.RetryPolicy;
import io.flinkyarn.lifecycle.plan.SpecValidator;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Says what the lifecycle would make of a manifest, by asking its rules of a world in which nothing
 * else happens.
 */
public final class Forecast {
  private final ReconcileContext ctx;
  private final @Nullable Workload applied;

  /** The live resource is absent if there is none yet. */
  public Forecast(Workload wanted, @Nullable Workload live, Instant now) {
    applied = live;
    Ledger ledger =
        Optional.ofNullable(live)
            .flatMap(Workload::ledger)
            .orElse(Ledger.blank(requireNonNullElse(wanted.asApplication().cluster(), "")));
    String named = wanted.asApplication().job().initialSavepointName();
    ctx =
        new ReconcileContext(
            Manifest.of(wanted),
            ledger,
            new Observation(
                wanted.key(),
                now,
                ledger,
                Map.of(),
                Map.of(),
                List.of(),
                named == null ? null : "FlinkSavepoint " + named,
                List.of(),
                Map.of(),
                List.of()));
  }

  /** Why it would not be carried out, as far as that is known already. */
  public Optional<String> obstacle() {
    Optional<String> objection =
        SpecValidator.ofAnyEdit(ctx)
            .or(() -> starts() ? SpecValidator.ofInitialSavepoint(ctx) : Optional.empty());
    String doubt =
        starts() && ctx.vacant() && objection.isEmpty()
            ? RestorePolicy.forManifest(ctx).state().doubt()
            : null;
    return objection
        .or(
            () ->
                Optional.ofNullable(doubt)
                    .map(why -> "No safe state to start from: " + why + RestorePolicy.WAY_OUT))
        .or(
            () ->
                Optional.ofNullable(RetryPolicy.standing(ctx))
                    .map(rejection -> "This manifest has been tried: " + rejection.message()));
  }

  /** What the manifest asks for in vain. */
  public Optional<String> warning() {
    JobSpec job = ctx.manifest().spec().job();
    if (applied == null
        || RestorePolicy.usesInitialSavepoint(ctx)
        || RestorePolicy.initialSavepoint(ctx) == null) {
      return Optional.empty();
    }
    JobSpec before = applied.asApplication().job();
    String warning = RestorePolicy.initialSavepointHasNoEffect(ctx.manifest());
    boolean unchanged =
        Objects.equals(job.initialSavepointName(), before.initialSavepointName())
            && Objects.equals(job.initialSavepointPath(), before.initialSavepointPath());
    return unchanged && !applied.statusOrBlank().warnings().contains(warning)
        ? Optional.empty()
        : Optional.of(warning);
  }

  /** Whether it would start anything. */
  public boolean starts() {
    return Goal.wanted(ctx) != null
        && ctx.manifest().wantsJob()
        && !adopts()
        && !InPlace.servesEdit(ctx);
  }

  /** Whether its jar would be read and copied, as opposed to taken from the stored revision. */
  public boolean readsFiles() {
    return Goal.needsRevision(ctx);
  }

  /** The latest upgrade of the same mode and handover, if this is an upgrade of a running job. */
  public Optional<PastRevision> precedent(boolean warm) {
    return Goal.wanted(ctx) != Action.Type.UPGRADE || ctx.live() == null
        ? Optional.empty()
        : ctx.ledger().past().stream()
            .filter(
                past ->
                    past.upgrade() != null
                        && past.upgrade().warm() == warm
                        && past.upgrade().mode() == ctx.manifest().upgradeMode())
            .max(Comparator.comparingInt(PastRevision::number));
  }

  /** Whether its containers would be there beside those that run now. */
  public boolean overlaps() {
    return starts()
        && ctx.live() != null
        && ctx.manifest().handover() != FlinkApplicationSpec.Handover.COLD;
  }

  /** What would be done, as a sentence. */
  public String action() {
    Action.Type wanted = Goal.wanted(ctx);
    Deployment live = ctx.live();
    Role role = ctx.manifest().role();
    if (ctx.manifest().scheduled() && ctx.manifest().wantsJob()) {
      return onSchedule();
    }
    if (wanted == null) {
      return live != null && !Objects.equals(live.priority(), ctx.manifest().priority())
          ? "Change the priority on YARN; nothing restarts"
          : "Nothing restarts";
    }
    if (wanted == Action.Type.RESCALE) {
      return "Rescale in the running application, from a new checkpoint";
    }
    if (adopts()) {
      return role.attach() != null
          ? "Attach to " + role.attach()
          : "Take over %s without a restart".formatted(role.adopt());
    }
    if (!ctx.manifest().wantsJob()) {
      return Words.of(wanted)
          + (live == null
              ? "; nothing runs"
              : !Mode.of(ctx.manifest()).runsMain()
                  ? ", once its jobs have stopped with a savepoint"
                  : wanted == Action.Type.SUSPEND ? ", with a savepoint" : ", without a savepoint");
    }
    String handover =
        live == null
            ? ""
            : switch (ctx.manifest().handover()) {
              case AUTO -> role.session() != null ? ", warm" : ", warm if the queue has room";
              case WARM -> ", warm";
              case COLD -> ", cold";
            };
    return Words.of(wanted)
        + (!Mode.of(ctx.manifest()).runsMain()
            ? (live == null ? " the session" : " the session, moving its jobs through savepoints")
            : " from " + state(live))
        + handover;
  }

  private String onSchedule() {
    return DueRun.of(ctx)
        .map(
            due ->
                "Start the run of "
                    + due.time()
                    + (ctx.live() == null ? "" : ", in place of the one that goes on"))
        .or(
            () ->
                Schedule.of(ctx.manifest().spec())
                    .flatMap(schedule -> schedule.next(ctx.now()))
                    .map(next -> "Nothing starts until the run of " + next))
        .orElse("Nothing starts");
  }

  private boolean adopts() {
    Role role = ctx.manifest().role();
    return ctx.manifest().wantsJob()
        && (role.attach() != null || (role.adopt() != null && ctx.ledger().current() == null));
  }

  private String state(@Nullable Deployment live) {
    Start start = RestorePolicy.forManifest(ctx);
    if (start.kind() != Start.Kind.CARRIED || live == null) {
      return start.state().describe();
    }
    if (live.program() != null && !live.program().streaming()) {
      return "the start, as it is a batch job";
    }
    return ctx.manifest().upgradeMode() == JobSpec.UpgradeMode.LAST_STATE
        ? "the job's newest checkpoint"
        : "a new savepoint";
  }
}
