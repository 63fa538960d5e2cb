package io.flinkyarn.lifecycle;

import static io.flinkyarn.lifecycle.Standing.stalled;
import static io.flinkyarn.lifecycle.Standing.unknown;
import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.Standing.Kind;
import io.flinkyarn.lifecycle.facts.Sighting;
import io.flinkyarn.lifecycle.facts.YarnReport;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;

/** Finds how a resource stands: what blocks it, else who is silent, else how far it has come. */
final class Assessment {
  private Assessment() {}

  static Standing of(Situation s) {
    Standing standing =
        blockage(s).or(() -> silence(s)).or(() -> refusal(s)).orElseGet(() -> Progress.of(s));
    if (standing.kind() != Kind.WORKING) {
      return standing;
    }
    return s.manifest().paused()
        ? stalled(
            Reason.PAUSED,
            "The annotation %s holds up: %s".formatted(FlinkApplication.PAUSED, standing.message()))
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
    Standing job = Progress.ofCurrent(s, current);
    return job.kind() == Kind.STALLED || job.reason().equals(Reason.BACKING_OFF.word())
        ? Optional.of(
            new Standing(
                Kind.STALLED,
                job.reason(),
                job.message() + ". Besides: " + refusal.get().message()))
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
    YarnReport application = sighting.application();
    if (application != null
        && application.attempt() > 1
        && sighting.job() == null
        && live.reached(Deployment.Stage.RUNNING)
        && (sighting.queued() || !sighting.jobManager().lost(s.now()))) {
      return Optional.of(
          Standing.working(
              Reason.JOB_MANAGER_RESTARTING,
              "The JobManager failed; attempt %d of %s is taking the job over"
                  .formatted(application.attempt(), application.id())));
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
                  standing.reason(),
                  standing.message() + ". This keeps failing: " + error);
            });
  }
}
