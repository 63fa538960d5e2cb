package io.flinkyarn.lifecycle;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.Condition;
import io.flinkyarn.api.Durations;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Line;
import io.flinkyarn.lifecycle.facts.JobReport;
import io.flinkyarn.lifecycle.facts.Sighting;
import io.flinkyarn.lifecycle.facts.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** How a resource stands against its manifest: the one fact behind its three conditions. */
record Standing(Kind kind, String reason, String message) {
  enum Kind {
    /** It is what the manifest asks for. */
    READY,
    /** It is on the way there. */
    WORKING,
    /** It will not get there unless something changes. */
    STALLED,
    /** Nobody who knows is answering. */
    UNKNOWN
  }

  private Standing(Kind kind, Reason reason, String message) {
    this(kind, reason.word(), message);
  }

  static Standing stalled(Reason reason, String message) {
    return new Standing(Kind.STALLED, reason, message);
  }

  private static Standing working(Reason reason, String message) {
    return new Standing(Kind.WORKING, reason, message);
  }

  private static Standing unknown(Reason reason, String message) {
    return new Standing(Kind.UNKNOWN, reason, message);
  }

  static Standing of(Situation s) {
    Standing standing =
        blockage(s).or(() -> silence(s)).or(() -> refusal(s)).orElseGet(() -> progress(s));
    if (standing.kind != Kind.WORKING) {
      return standing;
    }
    return s.manifest().paused()
        ? stalled(
            Reason.PAUSED,
            "The annotation %s holds up: %s".formatted(FlinkApplication.PAUSED, standing.message))
        : obstacle(s, standing).orElse(standing);
  }

  private static Optional<Standing> blockage(Situation s) {
    if (s.ledger().format() > Ledger.FORMAT) {
      return Optional.of(
          stalled(
              Reason.NEWER_FORMAT,
              "A newer release of the operator has written this resource; run that release"));
    }
    if (Plan.of(s) instanceof Plan.Blocked blocked) {
      return Optional.of(stalled(blocked.reason(), blocked.message()));
    }
    return Optional.empty();
  }

  /** A manifest that was not carried out. Trouble with the job that runs instead matters more. */
  private static Optional<Standing> refusal(Situation s) {
    Optional<Standing> refusal =
        Optional.ofNullable(Rejections.standing(s))
            .map(rejection -> new Standing(Kind.STALLED, rejection.reason(), rejection.message()))
            .or(
                () ->
                    s.manifest().deleting()
                        ? Optional.empty()
                        : Objections.toAnyUse(s)
                            .or(() -> priorityRefused(s))
                            .map(objection -> stalled(Reason.INVALID_SPEC, objection)));
    Deployment current = s.ledger().current();
    if (refusal.isEmpty()
        || current == null
        || s.ledger().parked() != null
        || !s.manifest().wantsJob()) {
      return refusal;
    }
    Standing job = ofCurrent(s, current);
    return job.kind == Kind.STALLED || job.reason.equals(Reason.BACKING_OFF.word())
        ? Optional.of(
            new Standing(
                Kind.STALLED, job.reason, job.message + ". Besides: " + refusal.get().message))
        : refusal;
  }

  private static Optional<String> priorityRefused(Situation s) {
    Deployment live = s.live();
    Integer wanted = s.manifest().priority();
    return live == null || Objects.equals(wanted, live.priority())
        ? Optional.empty()
        : Optional.ofNullable(
                s.seen()
                    .attempts()
                    .get(
                        new Effect.SetPriority(
                            live.applicationId(), requireNonNullElse(wanted, 0))))
            .filter(attempt -> attempt.failures() > 2)
            .map(attempt -> "yarn.priority could not be changed: " + attempt.error());
  }

  private static Optional<Standing> silence(Situation s) {
    Deployment live = s.live();
    if (live == null || !live.reached(Deployment.Stage.SUBMITTED)) {
      return Optional.empty();
    }
    Sighting sighting = s.sighting(live);
    if (sighting.yarn().lost(s.now())) {
      return Optional.of(
          unknown(
              Reason.YARN_UNREACHABLE,
              "The ResourceManager does not answer, so the job is left as it is: "
                  + sighting.yarn().error()));
    }
    if (sighting.overForYarn()) {
      return Optional.of(
          unknown(
              Reason.APPLICATION_LOST,
              Launching.yarnsAccount(live, sighting.application())
                  + "; waiting to see that its job has ended"));
    }
    if (sighting.jobManager().lost(s.now())) {
      return Optional.of(
          unknown(
              Reason.JOB_MANAGER_UNREACHABLE,
              "The JobManager at %s does not answer, so the job is left as it is: %s"
                  .formatted(live.address(), sighting.jobManager().error())));
    }
    return Optional.empty();
  }

  private static Standing progress(Situation s) {
    Ledger ledger = s.ledger();
    Deployment current = ledger.current();
    Deployment next = ledger.next();
    if (current != null && current.end() != null && !current.settled()) {
      return working(
          Reason.STOPPING,
          "Waiting for proof that the job of %s has ended. %s"
              .formatted(current.applicationId(), current.end().message())
              .strip());
    }
    if (current != null && current.stop() != null) {
      return savepointing(s, current.stop());
    }
    if (next != null && next.warm() && !next.reached(Deployment.Stage.PRIMED)) {
      Sighting standby = s.sighting(next);
      return working(
          Reason.STARTING_STANDBY,
          "Starting a standby beside the job: "
              + (standby.queued()
                  ? Health.shortfall(next, standby)
                  : next.applicationId() + " is warming up"));
    }
    Action.Type wanted = Agenda.wanted(s);
    if (wanted != null) {
      return onTheWay(s);
    }
    if (ledger.parked() != null) {
      return new Standing(
          Kind.READY,
          ledger.parked() == JobSpec.State.SUSPENDED ? Reason.SUSPENDED : Reason.CANCELLED,
          Parking.whatIsLeft(ledger));
    }
    return ofCurrent(s, requireNonNull(current));
  }

  private static Standing ofCurrent(Situation s, Deployment current) {
    End end = current.end();
    if (end == null) {
      return ofJob(s, current);
    }
    if (end.outcome() == End.Outcome.FINISHED) {
      return new Standing(Kind.READY, Reason.FINISHED, end.message());
    }
    return Plan.of(s) instanceof Plan.BackOff backOff
        ? working(
            Reason.BACKING_OFF,
            "Restarting at %s after: %s".formatted(backOff.until(), end.message()))
        : working(Reason.STARTING, "Waiting for a turn to launch after: " + end.message());
  }

  private static Standing savepointing(Situation s, Deployment.Stop stop) {
    Duration timeout = s.manifest().savepointTimeout();
    return s.now().isBefore(stop.time().plus(timeout))
        ? working(Reason.SAVEPOINTING, "Stopping the job with a savepoint in " + stop.folder())
        : stalled(
            Reason.SAVEPOINT_OVERDUE,
            "The savepoint in %s is not done after savepoints.timeout %s. A stop cannot be called off, so it is still awaited; %s ends the job without it"
                .formatted(
                    stop.folder(),
                    Durations.format(timeout),
                    s.manifest().deleting() ? "deletePolicy: cancel" : "job.state: cancelled"));
  }

  /** For the stretches of an action in which no deployment is starting or stopping. */
  private static Standing onTheWay(Situation s) {
    Deployment live = s.live();
    List<String> strays = Succession.strays(s).orElse(List.of());
    if (live != null && (!s.manifest().wantsJob() || Succession.ready(s))) {
      return working(
          Reason.STOPPING,
          "Waiting until the job can be stopped safely: "
              + Health.shortfall(live, s.sighting(live)));
    }
    if (!s.manifest().wantsJob()) {
      return working(
          Reason.CLEANING_UP, "Removing what the job has left on YARN and in the state folder");
    }
    if (Agenda.needsRevision(s) && Preparation.candidate(s) == null) {
      return working(
          Reason.PREPARING,
          "Checking generation %d and copying its jar".formatted(s.manifest().generation()));
    }
    return strays.isEmpty()
        ? working(Reason.STARTING, "Waiting for a turn to launch")
        : working(
            Reason.STRAY_APPLICATION,
            "%s runs under this resource's tag, but neither status nor the state folder knows it; stop it with a savepoint and set job.initialSavepointPath"
                .formatted(String.join(", ", strays)));
  }

  private static Standing ofJob(Situation s, Deployment live) {
    Sighting sighting = s.sighting(live);
    JobReport job = sighting.lastJob();
    String shortfall = Health.shortfall(live, sighting);
    if (!live.reached(Deployment.Stage.STABLE)) {
      if (Trial.overdue(s, live)) {
        Line.Fallback back = Trial.wayBack(s, live);
        return back != null && !requireNonNull(back.start()).state().known()
            ? stalled(
                Reason.ROLLBACK_UNSAFE,
                Lineage.whyNoRollback(back) + " " + Trial.whyOverdue(s, live))
            : stalled(Reason.NOT_STABLE, Trial.whyOverdue(s, live));
      }
      Reason reason =
          sighting.queued()
              ? Reason.WAITING_FOR_YARN
              : live.reached(Deployment.Stage.RUNNING) ? Reason.STABILIZING : Reason.STARTING;
      return working(reason, "Not stable yet: " + shortfall);
    }
    if (job == null) {
      return unknown(
          Reason.OBSERVING, "Waiting to hear from the JobManager of " + live.applicationId());
    }
    if (sighting.vitals().notRunning()) {
      return stalled(
          Reason.JOB_NOT_RUNNING,
          "Down or restarting for more than %s: %s"
              .formatted(Durations.format(Vitals.SPELL), shortfall));
    }
    if (!Health.up(live, job)) {
      return working(Reason.JOB_RESTARTING, "Flink is recovering: " + shortfall);
    }
    return Health.checkpointTrouble(live, sighting)
        .map(trouble -> stalled(Reason.CHECKPOINTS_FAILING, trouble))
        .orElseGet(
            () ->
                new Standing(Kind.READY, Reason.STABLE, "The job runs in " + live.applicationId()));
  }

  /** An effect that keeps failing is the truer account of why nothing moves. */
  private static Optional<Standing> obstacle(Situation s, Standing standing) {
    return s.seen().attempts().entrySet().stream()
        .filter(each -> each.getValue().failures() > 1)
        .max(Comparator.comparing(each -> each.getValue().started()))
        .map(
            each -> {
              Effect<?> effect = each.getKey();
              String error = each.getValue().error();
              if (effect instanceof Effect.LoadRecord || effect instanceof Effect.SaveRecord) {
                return unknown(
                    Reason.STORAGE_UNREACHABLE,
                    "The state folder cannot be used, so nothing is done: " + error);
              }
              return new Standing(
                  Kind.WORKING,
                  standing.reason,
                  standing.message + ". This keeps failing: " + error);
            });
  }

  /** The conditions, with the times of those that have not changed. */
  List<Condition> conditions(List<Condition> before, long generation, Instant now) {
    String ready = kind == Kind.UNKNOWN ? "Unknown" : truth(kind == Kind.READY);
    return List.of(
        condition("Ready", ready, before, generation, now),
        condition("Reconciling", truth(kind == Kind.WORKING), before, generation, now),
        condition("Stalled", truth(kind == Kind.STALLED), before, generation, now));
  }

  private Condition condition(
      String type, String status, List<Condition> before, long generation, Instant now) {
    Instant since =
        before.stream()
            .filter(old -> old.type().equals(type) && old.status().equals(status))
            .map(Condition::lastTransitionTime)
            .findFirst()
            .orElse(now.truncatedTo(ChronoUnit.SECONDS));
    boolean speaks = type.equals("Ready") || status.equals("True");
    return new Condition(type, status, reason, speaks ? message : "", generation, since);
  }

  private static String truth(boolean value) {
    return value ? "True" : "False";
  }
}
