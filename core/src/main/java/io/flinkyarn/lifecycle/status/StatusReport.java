package io.flinkyarn.lifecycle.status;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.AutoscalerStatus;
import io.flinkyarn.api.Failure;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.FlinkApplicationStatus.Snapshot;
import io.flinkyarn.api.FlinkApplicationStatus.TaskManagers;
import io.flinkyarn.api.FlinkApplicationStatus.YarnStatus;
import io.flinkyarn.api.FlinkApplicationStatusBuilder;
import io.flinkyarn.api.Phase;
import io.flinkyarn.api.SavepointCause;
import io.flinkyarn.api.ScheduleStatus;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Scaling;
import io.flinkyarn.api.ledger.Timetable;
import io.flinkyarn.lifecycle.context.ReconcileContext;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.lifecycle.manifest.Schedule;
import io.flinkyarn.lifecycle.message.Notice;
import io.flinkyarn.lifecycle.message.Readiness;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.mode.Mode;
import io.flinkyarn.lifecycle.observation.Answer;
import io.flinkyarn.lifecycle.observation.JobManagerReport;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.observation.KnownSavepoint;
import io.flinkyarn.lifecycle.observation.YarnReport;
import io.flinkyarn.lifecycle.plan.CurrentAction;
import io.flinkyarn.lifecycle.plan.Ownership;
import io.flinkyarn.lifecycle.plan.RestorePolicy;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The status that a situation amounts to, and the events that go with writing it. */
public record StatusReport(FlinkApplicationStatus status, List<Notice> notices) {
  private static final int EXCEPTIONS_KEPT = 10;
  private static final String UNKNOWN = "UNKNOWN";

  /**
   * What differs each time that a task fails in the same way: its attempt, its id and objects'
   * addresses.
   */
  private static final Pattern RUN_SPECIFIC =
      Pattern.compile("#\\d++|@\\p{XDigit}++|\\p{XDigit}{32}[_\\p{XDigit}]*+");

  /**
   * Reports a situation.
   *
   * @param notices of the commit that led to it, if any
   */
  public static StatusReport of(
      ReconcileContext ctx, FlinkApplicationStatus before, List<Notice> notices) {
    Ledger ledger = ctx.ledger();
    if (Ownership.foreign(ctx)) {
      return ofCopy(ctx, before);
    }
    Deployment current = ledger.current();
    long generation = ctx.manifest().generation();
    long running = current == null ? generation : current.revision().generation();
    JobReport job = current == null ? null : ctx.observed(current).lastJob();
    List<Failure> ofJob =
        job == null
            ? List.of()
            : job.failures().stream().map(failure -> failure.ofGeneration(running)).toList();
    List<Failure> exceptions =
        merge(
            before.exceptions(),
            Stream.concat(
                ofJob.stream(),
                notices.stream()
                    .map(Notice::failure)
                    .filter(Objects::nonNull)
                    .map(failure -> failure.ofGeneration(running))));
    Stream<Notice> news =
        ofJob.stream()
            .filter(f -> exceptions.contains(f) && !before.exceptions().contains(f))
            .map(Notice::of);

    AutoscalerStatus autoscaler = AutoscalerReport.of(ctx, before.autoscaler());
    FlinkApplicationStatusBuilder status =
        FlinkApplicationStatusBuilder.builder()
            .phase(Phases.of(ctx))
            .observedGeneration(generation)
            .conditions(
                Stream.concat(
                        Assessment.of(ctx)
                            .conditions(before.conditions(), generation, ctx.now())
                            .stream(),
                        HealthReport.condition(ctx, before.conditions()).stream())
                    .toList())
            .checkpoints(HealthReport.checkpoints(ctx, before.checkpoints()))
            .jobs(List.of())
            .lastCheckpoint(
                job != null && job.lastCheckpoint() != null
                    ? job.lastCheckpoint()
                    : before.lastCheckpoint())
            .lastSavepoint(lastSavepoint(ctx))
            .lastAction(lastAction(ctx))
            .exceptions(exceptions)
            .warnings(
                Stream.concat(
                        current == null || current.settled()
                            ? Stream.<String>empty()
                            : current.revision().warnings().stream(),
                        Stream.of(
                                RestorePolicy.ignoredInitialSavepoint(ctx),
                                adoptionPutOff(ctx),
                                AutoscalerReport.sizeLeftBehind(ctx))
                            .flatMap(Optional::stream))
                    .toList())
            .history(ledger.history())
            .rescales(Scaling.in(ledger).history())
            .autoscaler(autoscaler)
            .load(HealthReport.load(ctx, before.load()))
            .schedule(schedule(ctx))
            .ledger(ledger.serial() == 0 ? null : ledger);
    if (current != null) {
      status
          .yarn(yarn(ctx, current, before.yarn()))
          .jobs(JobList.of(ctx, current, before.jobs()))
          .taskManagers(Mode.of(current).ownsJobManager() ? taskManagers(ctx, current) : null)
          .slots(slots(ctx, current))
          .restoredFrom(requireNonNull(current.start()).state().path());
    }
    return new StatusReport(
        status.build(),
        Stream.of(
                news, AutoscalerReport.news(ctx, before.autoscaler(), autoscaler), notices.stream())
            .flatMap(some -> some)
            .toList());
  }

  /** Nothing of the other resource's job is shown as this one's. */
  private static StatusReport ofCopy(ReconcileContext ctx, FlinkApplicationStatus before) {
    long generation = ctx.manifest().generation();
    String message = Ownership.explanation(ctx);
    return new StatusReport(
        FlinkApplicationStatus.BLANK
            .withPhase(ctx.manifest().deleting() ? Phase.DELETING : Phase.PENDING)
            .withObservedGeneration(generation)
            .withConditions(
                Readiness.stalled(Reason.COPIED_STATUS, message)
                    .conditions(before.conditions(), generation, ctx.now()))
            .withLedger(ctx.ledger()),
        List.of(Notice.warning(Reason.COPIED_STATUS.word(), message)));
  }

  /**
   * For a resource whose cluster the operator's config does not give it. The rest is left as it
   * was.
   */
  public static StatusReport ofRefusal(
      Manifest manifest, FlinkApplicationStatus before, String message, Instant now) {
    long generation = manifest.generation();
    FlinkApplicationStatus status =
        before
            .withPhase(
                manifest.deleting()
                    ? Phase.DELETING
                    : requireNonNullElse(before.phase(), Phase.PENDING))
            .withObservedGeneration(generation)
            .withConditions(
                Readiness.stalled(Reason.INVALID_SPEC, message)
                    .conditions(before.conditions(), generation, now));
    return new StatusReport(status, List.of(Notice.warning(Reason.INVALID_SPEC.word(), message)));
  }

  private static @Nullable ScheduleStatus schedule(ReconcileContext ctx) {
    Timetable timetable = ctx.ledger().timetable();
    return timetable == null
        ? null
        : new ScheduleStatus(
            Schedule.of(ctx.manifest().spec())
                .filter(any -> ctx.manifest().wantsJob())
                .flatMap(schedule -> schedule.next(timetable.doneThrough()))
                .orElse(null),
            timetable.runs());
  }

  private static @Nullable Snapshot lastSavepoint(ReconcileContext ctx) {
    return Stream.concat(
            Stream.ofNullable(ctx.ledger().lastSavepoint())
                .map(own -> new Snapshot(own.path(), own.time())),
            ctx.seen().savepoints().stream()
                .filter(KnownSavepoint::taken)
                .flatMap(known -> known.snapshot().stream()))
        .max(Comparator.comparing(Snapshot::time))
        .orElse(null);
  }

  /** A savepoint that a person asks for is an action too, though it has a reconciler of its own. */
  private static @Nullable Action lastAction(ReconcileContext ctx) {
    Action own = ctx.ledger().action();
    if (own == null || CurrentAction.inProgress(ctx.ledger())) {
      return own;
    }
    return ctx.seen().savepoints().stream()
        .filter(known -> known.taken() && known.cause() == SavepointCause.MANUAL)
        .map(KnownSavepoint::asAction)
        .filter(
            action ->
                action.endTime() == null || action.endTime().isAfter(requireNonNull(own.endTime())))
        .max(Comparator.comparing(Action::startTime))
        .orElse(own);
  }

  /** Newest first; a failure that recurs appears once, at its latest time. */
  private static List<Failure> merge(List<Failure> known, Stream<Failure> found) {
    Map<String, Failure> latest = new LinkedHashMap<>();
    Stream.concat(known.stream(), found)
        .forEach(
            failure ->
                latest.merge(
                    failure.source() + RUN_SPECIFIC.matcher(failure.message()).replaceAll(""),
                    failure,
                    (old, other) -> other.time().isAfter(old.time()) ? other : old));
    return latest.values().stream()
        .sorted(Comparator.comparing(Failure::time).reversed())
        .limit(EXCEPTIONS_KEPT)
        .toList();
  }

  private static YarnStatus yarn(
      ReconcileContext ctx, Deployment current, @Nullable YarnStatus before) {
    String id = current.applicationId();
    Answer<Optional<YarnReport>> answer = ctx.observed(current).yarn();
    YarnReport report = answer.value() == null ? null : answer.value().orElse(null);
    Deployment.Master master = current.master();
    Integer attempt = master == null ? null : master.attempt();
    String logs = master == null ? null : master.logsUrl();
    if (report != null) {
      String state = answer.lost(ctx.now()) ? UNKNOWN : report.state().name();
      return new YarnStatus(
          id, state, report.queue(), report.user(), report.trackingUrl(), attempt, logs);
    }
    if (before == null || !before.applicationId().equals(id)) {
      return new YarnStatus(
          id,
          current.reached(Deployment.Stage.SUBMITTED) ? UNKNOWN : "NEW",
          null,
          null,
          null,
          attempt,
          logs);
    }
    boolean stands = answer.pending() || before.ended();
    return stands
        ? before
        : new YarnStatus(
            id, UNKNOWN, before.queue(), before.user(), before.trackingURL(), attempt, logs);
  }

  private static FlinkApplicationStatus.@Nullable Slots slots(
      ReconcileContext ctx, Deployment current) {
    JobManagerReport report = ctx.observed(current).jobManager().value();
    return !Mode.of(current).runsMain() && !current.settled() && report != null
        ? report.slots()
        : null;
  }

  private static TaskManagers taskManagers(ReconcileContext ctx, Deployment current) {
    if (current.settled()) {
      return new TaskManagers(0, 0);
    }
    JobManagerReport report = ctx.observed(current).jobManager().value();
    return new TaskManagers(
        current.revision().taskManagersFor(current.slotsNeeded()),
        report == null ? 0 : report.taskManagers());
  }

  /** Says so if the manifest names something to adopt, and its state keeps that from happening. */
  private static Optional<String> adoptionPutOff(ReconcileContext ctx) {
    return Optional.ofNullable(ctx.manifest().role().adopt())
        .filter(id -> ctx.ledger().current() == null && ctx.ledger().parked() != null)
        .map(
            "%s has not been adopted, and is left as it is until this resource's state is running"
                ::formatted);
  }
}
