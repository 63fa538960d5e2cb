package io.flinkyarn.plugin.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.flinkyarn.api.Durations;
import io.flinkyarn.api.Failure;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.Phase;
import io.flinkyarn.api.ScheduledRun;
import io.flinkyarn.api.Words;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A resource's status, for a person. */
record StatusScreen(Workload resource, Instant now) {
  private static final int ROWS = 5;
  private static final int TRACE_LINES = 6;

  String text() {
    FlinkApplicationStatus status = resource.getStatus();
    if (status == null || status.phase() == null) {
      return resource.key() + " has not been seen by the operator\n";
    }
    return resource.key()
        + "\n"
        + Terminal.table("  ", summary(status))
        + runs(status)
        + history(status)
        + exception(status);
  }

  private List<List<String>> summary(FlinkApplicationStatus status) {
    List<List<String>> rows = new ArrayList<>();
    Long generation = resource.getMetadata().getGeneration();
    rows.add(
        List.of(
            "Phase",
            Words.of(requireNonNull(status.phase()))
                + (Objects.equals(generation, status.observedGeneration())
                    ? ""
                    : " (generation " + generation + " has not been seen yet)")));
    status.conditions().stream()
        .limit(1)
        .forEach(
            ready ->
                rows.add(
                    List.of(
                        status.holds("Stalled") ? "Stalled" : "Ready",
                        (status.holds("Stalled") ? "" : ready.status() + ", ")
                            + ready.reason()
                            + ": "
                            + ready.message())));
    status.conditions().stream()
        .filter(
            condition -> condition.type().equals("Healthy") && condition.status().equals("False"))
        .forEach(sick -> rows.add(List.of("Unhealthy", sick.reason() + ": " + sick.message())));
    FlinkApplicationStatus.YarnStatus yarn = status.yarn();
    if (yarn != null) {
      rows.add(
          List.of(
              "YARN",
              yarn.applicationId()
                  + " "
                  + yarn.state()
                  + (yarn.queue() == null ? "" : " in " + yarn.queue() + " as " + yarn.user())));
      add(rows, "Web UI", yarn.trackingURL(), url -> url);
    }
    status.jobs().stream()
        .limit(ROWS)
        .forEach(
            job ->
                rows.add(
                    List.of(
                        "Job",
                        job.name()
                            + " "
                            + job.id()
                            + " "
                            + job.state()
                            + (job.restarts() == null
                                ? ""
                                : ", " + job.restarts() + " restarts"))));
    if (status.jobs().size() > ROWS) {
      rows.add(List.of("", "and " + (status.jobs().size() - ROWS) + " more"));
    }
    add(
        rows,
        "TaskManagers",
        status.taskManagers(),
        count ->
            count.registered() + (resource.role().isSession() ? "" : " of " + count.expected()));
    add(rows, "Slots", status.slots(), slots -> slots.free() + " of " + slots.total() + " free");
    add(
        rows,
        "Autoscaler",
        status.autoscaler(),
        scaler -> Words.of(scaler.decision()) + ": " + scaler.message());
    add(rows, "Restored from", status.restoredFrom(), path -> path);
    add(rows, "Checkpoint", status.lastCheckpoint(), this::snapshot);
    add(
        rows,
        "Checkpoints",
        status.checkpoints(),
        all ->
            (all.size() == null
                    ? ""
                    : String.format(
                        Locale.ROOT,
                        "the last took %s for %,d bytes; ",
                        all.duration(),
                        all.size()))
                + all.failed()
                + " failed");
    add(
        rows,
        "Load",
        status.load(),
        load ->
            "%s is busiest, at %d%%; backpressure %d%%%s; measured %s"
                .formatted(
                    load.busiestVertex(),
                    load.busy(),
                    load.backpressure(),
                    load.sourceLag() == null
                        ? ""
                        : String.format(Locale.ROOT, "; source lag %,d records", load.sourceLag()),
                    Terminal.ago(load.time(), now)));
    add(
        rows,
        "Next run",
        status.schedule() == null ? null : status.schedule().next(),
        Instant::toString);
    add(rows, "Savepoint", status.lastSavepoint(), this::snapshot);
    add(
        rows,
        "Last action",
        status.lastAction(),
        action ->
            Words.of(action.type())
                + " "
                + Words.of(action.result())
                + ", "
                + Terminal.ago(requireNonNullElse(action.endTime(), action.startTime()), now)
                + (action.downtime() == null ? "" : ", down for " + action.downtime()));
    status.warnings().forEach(warning -> rows.add(List.of("Warning", warning)));
    return rows;
  }

  private static <T> void add(
      List<List<String>> rows, String label, @Nullable T value, Function<T, String> words) {
    if (value != null) {
      rows.add(List.of(label, words.apply(value)));
    }
  }

  private String snapshot(FlinkApplicationStatus.Snapshot snapshot) {
    return Terminal.ago(snapshot.time(), now) + ", " + snapshot.path();
  }

  private static String runs(FlinkApplicationStatus status) {
    List<ScheduledRun> runs = status.schedule() == null ? List.of() : status.schedule().runs();
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("TIME", "RESULT", "TOOK", "APPLICATION")));
    runs.stream()
        .limit(ROWS)
        .forEach(
            run ->
                rows.add(
                    List.of(
                        run.time() + (run.through() == null ? "" : " to " + run.through()),
                        Words.of(run.result()),
                        run.startTime() == null || run.endTime() == null
                            ? "-"
                            : Durations.format(Duration.between(run.startTime(), run.endTime())),
                        requireNonNullElse(run.applicationId(), "-"))));
    return runs.isEmpty() ? "" : "\nRuns\n" + Terminal.table("  ", rows);
  }

  private static String history(FlinkApplicationStatus status) {
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("GENERATION", "OUTCOME", "DEPLOYMENT", "JAR")));
    status.history().stream()
        .limit(ROWS)
        .forEach(
            entry ->
                rows.add(
                    List.of(
                        String.valueOf(entry.generation()),
                        entry.outcome(),
                        requireNonNullElse(entry.jobId(), entry.applicationId()),
                        entry.jarDigest().substring(0, Math.min(12, entry.jarDigest().length())))));
    return status.history().isEmpty() ? "" : "\nHistory\n" + Terminal.table("  ", rows);
  }

  private String exception(FlinkApplicationStatus status) {
    if (status.exceptions().isEmpty()) {
      return "";
    }
    Failure failure =
        status.exceptions().stream().filter(each -> bearsOn(status, each)).findFirst().orElse(null);
    if (failure == null) {
      Failure old = status.exceptions().get(0);
      return "\nThe last exception is of %s, %s, and not of what runs now; status.exceptions has it\n"
          .formatted(
              old.generation() == null ? "an earlier deployment" : "generation " + old.generation(),
              Terminal.ago(old.time(), now));
    }
    String trace = requireNonNullElse(failure.stackTrace(), "");
    String frames =
        trace
            .substring(Math.max(0, trace.lastIndexOf("Caused by: ")))
            .lines()
            .filter(line -> line.strip().startsWith("at "))
            .limit(TRACE_LINES)
            .map(line -> "    " + line.strip() + "\n")
            .collect(joining());
    return Terminal.safe(
        "\nLast exception (%s%s, %s)\n%s%s"
            .formatted(
                Words.of(failure.source()),
                failure.generation() == null ? "" : ", generation " + failure.generation(),
                Terminal.ago(failure.time(), now),
                failure.message().indent(2),
                frames));
  }

  /**
   * Whether a failure is of the revision that runs, or of the manifest that was not carried out.
   */
  private boolean bearsOn(FlinkApplicationStatus status, Failure failure) {
    Long generation = failure.generation();
    if (generation == null) {
      return status.lastAction() == null
          || !failure.time().isBefore(status.lastAction().startTime())
          || status.phase() != Phase.RUNNING;
    }
    Deployment current = resource.ledger().map(Ledger::current).orElse(null);
    return current == null
        || generation == current.revision().generation()
        || generation.equals(status.observedGeneration())
        || (generation > current.revision().generation()
            && (status.phase() == Phase.ROLLED_BACK || status.phase() == Phase.ROLLING_BACK));
  }
}
