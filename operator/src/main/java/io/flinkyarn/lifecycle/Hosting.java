package io.flinkyarn.lifecycle;

import static java.util.stream.Collectors.joining;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Program;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.lifecycle.facts.JobManagerReport;
import io.flinkyarn.lifecycle.facts.KnownGuest;
import io.flinkyarn.lifecycle.facts.Sighting;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** What a session owes the jobs in it: it ends only once they have left. */
final class Hosting {
  private static final int NAMED = 10;

  /** At rest a session is asked seldom, and a job may have been submitted by hand since. */
  private static final Duration LIST_FRESH = Duration.ofSeconds(3);

  private Hosting() {}

  /** A session has no launcher to report one, and commits nothing. */
  static Program program(Revision session) {
    return new Program(false, true, 0, null, null, session.parallelism());
  }

  /** Tells the jobs to leave for as long as the manifest calls for the session's end. */
  static Step step(Situation s) {
    Deployment live = s.live();
    if (live == null || !live.revision().is(Revision.Form.SESSION)) {
      return Step.WAIT;
    }
    boolean leave =
        !s.manifest().deleting()
            && (!s.manifest().wantsJob()
                || (Succession.ready(s) && (live.draining() || mayDrain(s, live))));
    if (leave == live.draining()) {
      return Step.WAIT;
    }
    Step.Commit told = s.commit(live.withDraining(leave));
    return leave
        ? told.and(Notice.normal("Draining", "The session's jobs are to stop with a savepoint"))
        : told;
  }

  /** A job that has left has nowhere to run until the last one has, so none is told too early. */
  private static boolean mayDrain(Situation s, Deployment live) {
    return !(live.address() != null && s.sighting(live).jobManager().pending())
        && holdouts(s, live).isEmpty();
  }

  /** The jobs that would not leave if they were told to, as a sentence. */
  static Optional<String> holdouts(Situation s, Deployment live) {
    List<String> batch =
        s.seen().guests().stream()
            .filter(guest -> guest.runsBatchIn(live.applicationId()))
            .map(KnownGuest::name)
            .toList();
    return batch.isEmpty()
        ? strangers(s, live, "stop or adopt each")
        : Optional.of("Waiting for FlinkSessionJob %s to finish".formatted(some(batch)));
  }

  /** Whether no job stands in the way of its end. */
  static boolean empty(Situation s, Deployment live) {
    Sighting sighting = s.sighting(live);
    return sighting.known()
        && (sighting.queued() || !sighting.jobManager().asked().isBefore(s.now().minus(LIST_FRESH)))
        && obstacle(s, live).isEmpty();
  }

  /** The jobs that its end waits for, as a sentence. */
  static Optional<String> obstacle(Situation s, Deployment live) {
    boolean deleting = s.manifest().deleting();
    List<String> guests =
        s.seen().guests().stream()
            .filter(
                guest ->
                    guest.isIn(live.applicationId())
                        || (deleting
                            && guest.active()
                            && guest.session().equals(s.seen().key().name())))
            .map(KnownGuest::name)
            .toList();
    String way = deleting ? ", or set deletePolicy: cancel" : "";
    if (!guests.isEmpty()) {
      return Optional.of(
          deleting
              ? "Waiting for FlinkSessionJob %s; delete, suspend or move each%s"
                  .formatted(some(guests), way)
              : "Waiting for FlinkSessionJob %s to stop with a savepoint, or to finish"
                  .formatted(some(guests)));
    }
    return strangers(s, live, (live.draining() ? "stop each" : "stop or adopt each") + way);
  }

  private static Optional<String> strangers(Situation s, Deployment live, String way) {
    JobManagerReport report = s.sighting(live).jobManager().value();
    List<String> others =
        report == null || !live.ownsApplication()
            ? List.of()
            : report.jobs().stream()
                .filter(job -> !job.ended())
                .filter(
                    job -> s.seen().guests().stream().noneMatch(guest -> guest.standsFor(job.id())))
                .map(job -> job.name() + " (" + job.id() + ")")
                .toList();
    return others.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Text.line(
                "Waiting for jobs that no FlinkSessionJob stands for: %s; %s"
                    .formatted(some(others), way)));
  }

  /** Whether a job may still need a session's archives to learn how it ended. */
  static boolean awaited(Situation s, String applicationId) {
    return s.seen().guests().stream().anyMatch(guest -> guest.isIn(applicationId));
  }

  private static String some(List<String> names) {
    return names.stream().sorted().limit(NAMED).collect(joining(", "))
        + (names.size() > NAMED ? " and " + (names.size() - NAMED) + " more" : "");
  }
}
