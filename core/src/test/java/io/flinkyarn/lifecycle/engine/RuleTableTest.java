package io.flinkyarn.lifecycle.engine;

import static io.flinkyarn.lifecycle.engine.Scene.NOW;
import static io.flinkyarn.lifecycle.engine.Scene.beforeRollbackStandby;
import static io.flinkyarn.lifecycle.engine.Scene.blank;
import static io.flinkyarn.lifecycle.engine.Scene.inSession;
import static io.flinkyarn.lifecycle.engine.Scene.stable;
import static io.flinkyarn.lifecycle.engine.Scene.stableSession;
import static io.flinkyarn.lifecycle.engine.Scene.withRollbackStandby;
import static io.flinkyarn.lifecycle.engine.Scene.withStandby;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.Failure;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.FlinkSavepointStatus;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.SavepointCause;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.api.ledger.Timetable;
import io.flinkyarn.lifecycle.context.Decision;
import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.effect.Effect;
import io.flinkyarn.lifecycle.message.Readiness;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.observation.KnownSavepoint;
import io.flinkyarn.lifecycle.observation.KnownSessionJob;
import io.flinkyarn.lifecycle.observation.LauncherReports;
import io.flinkyarn.lifecycle.observation.SavepointProgress;
import io.flinkyarn.lifecycle.observation.StoredSnapshots;
import io.flinkyarn.lifecycle.observation.Verdict;
import io.flinkyarn.lifecycle.plan.RestorePolicy;
import io.flinkyarn.lifecycle.rule.sync.JobTracking;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each rule by itself. A decision is written as its kind or its effect, the time that it waits, and
 * the reason that it gives status.
 */
class RuleTableTest {
  private static final String EVERY_MINUTE = "schedule: {cron: '* * * * *'}";

  private static final Ledger.FinalSavepoint SAVEPOINT =
      new Ledger.FinalSavepoint("hdfs:///sp", NOW, SavepointCause.UPGRADE);

  record Row(
      String rule, String situation, Scene scene, String decision, Predicate<Ledger> committed) {
    @Override
    public String toString() {
      return rule + ": " + situation;
    }
  }

  private static Scene drained(Scene scene, String fallbackAfter) {
    scene
        .annotated(FlinkApplication.DRAIN_PREFIX + "cluster", "now")
        .annotated(FlinkApplication.DRAIN_FALLBACK, fallbackAfter);
    String attempt = scene.context().manifest().drain().attempt();
    return scene.begun(Action.Type.SUSPEND).ledger(it -> it.withActionAttempt(attempt));
  }

  private static Scene launchedAfter(int losses, boolean arrived) {
    Scene scene =
        stable()
            .current(it -> it.withStage(Deployment.Stage.RESERVED))
            .ledger(it -> it.withLostSubmissions(losses));
    var launch = (Decision.Perform) new JobTracking().decide(scene.context());
    return scene.done((Effect.Launch) launch.effect(), new Verdict.Granted<>(arrived));
  }

  private static Scene batch() {
    return stable().current(it -> it.withProgram(it.program().withStreaming(false)));
  }

  private static Scene rescaling() {
    return stable().rescaling(Duration.ZERO);
  }

  /** With room in the queue for so many TaskManagers. */
  private static Scene behind(int room) {
    return stable()
        .elastic()
        .spec("autoscaler: {}")
        .overloaded()
        .done(new Effect.Headroom("q"), new Revision.Size(room * 1024L, 8));
  }

  private static JobReport inALoop(JobReport job) {
    return job.withFailures(
        IntStream.range(0, 5)
            .mapToObj(
                i -> new Failure(NOW.minusSeconds(120L * i), Failure.Source.JOB, "boom", null))
            .toList());
  }

  private static Scene ill(Instant since) {
    return stable()
        .spec("restart: {unhealthyAfter: 5m}")
        .job(RuleTableTest::inALoop)
        .current(it -> it.withUnhealthySince(since));
  }

  private static Scene illWith(StoredSnapshots.Saved checkpoint) {
    Scene scene = ill(Instant.EPOCH);
    return scene.done(
        new Effect.InspectSnapshots(scene.current()),
        new StoredSnapshots(null, checkpoint, null, "", null, null));
  }

  private static Scene leased() {
    return stable().current(it -> it.withRevision(it.revision().withLeaseMillis(30_000)));
  }

  static Stream<Row> table() {
    return Stream.of(
        row("Orphaning", "a delete that stops the job", stable().deleting(), "n/a"),
        row(
            "Orphaning",
            "nothing is under way",
            stable().spec("deletePolicy: orphan").deleting(),
            "release"),
        row(
            "Orphaning",
            "a stop is under way",
            stable().stopping().spec("deletePolicy: orphan").deleting().begun(Action.Type.DELETE),
            "wait PT15S"),
        row("RecordSync", "status and record agree", stable(), "n/a"),
        row("Resizing", "the default scheduler", stable().spec("job: {parallelism: 2}"), "n/a"),
        row(
            "Resizing",
            "more has changed",
            stable().elastic().spec("job: {parallelism: 2, args: [a]}"),
            "n/a"),
        row(
            "Resizing",
            "a revision on trial",
            stable().elastic().onTrial().spec("job: {parallelism: 2}"),
            "n/a"),
        row(
            "Resizing",
            "a task is down",
            stable().elastic().spec("job: {parallelism: 2}").job(it -> it.withTasksUp(0)),
            "wait, Rescaling"),
        row(
            "Resizing",
            "the slots are there",
            stable().elastic().spec("job: {parallelism: 2}").laidOut(1, 2),
            it -> it.current().rescale().target().slots() == 2),
        row(
            "Resizing",
            "the queue is full",
            stable()
                .elastic()
                .spec("job: {parallelism: 2}")
                .laidOut(1, 1)
                .done(new Effect.Headroom("q"), new Revision.Size(1023, 8)),
            it -> it.current().rescale() == null && it.rejection().retryAt() != null),
        row(
            "Resizing",
            "above the max parallelism",
            stable().elastic().spec("job: {parallelism: 9}").laidOut(1, 9),
            it -> !it.current().elasticity().followsManifest()),
        row("RescaleTracking", "a job that was never rescaled", stable().elastic(), "n/a"),
        row(
            "RescaleTracking",
            "between rescales",
            rescaling().current(it -> it.withRescale(null)),
            "RequireParallelism"),
        row(
            "RescaleTracking",
            "Flink 2 is asked first",
            rescaling().laidOut(1, 1),
            "RequireParallelism, Rescaling"),
        row(
            "RescaleTracking",
            "Flink 1 gets a checkpoint first",
            rescaling()
                .laidOut(1, 1)
                .current(it -> it.withRevision(it.revision().withFlinkVersion("1.20.5"))),
            "TakeCheckpoint, Rescaling"),
        row(
            "RescaleTracking",
            "the slots are on their way",
            rescaling().laidOut(1, 1).required(),
            "wait PT0.5S, Rescaling"),
        row(
            "RescaleTracking",
            "the slots have come",
            rescaling().laidOut(1, 2).required(),
            "TakeCheckpoint, Rescaling"),
        row(
            "RescaleTracking",
            "the slots never come",
            stable().rescaling(Duration.ofMinutes(2)).laidOut(1, 1),
            it ->
                it.current().rescale() == null
                    && it.current().elasticity().vertices().containsValue(1)),
        row(
            "RescaleTracking",
            "it was done while the operator was away",
            stable().rescaling(Duration.ofHours(1)).laidOut(2, 2),
            it -> it.current().rescale().arrived() != null),
        row(
            "RescaleTracking",
            "the job has stayed up since",
            rescaling()
                .current(it -> it.withRescale(it.rescale().withArrived(NOW.minusSeconds(30)))),
            it ->
                it.current().slotsNeeded() == 2
                    && it.line().fallback().revision().parallelism() == 2),
        row("Autoscaling", "no autoscaler", stable().elastic().overloaded(), "n/a"),
        row(
            "Autoscaling",
            "nothing is measured yet",
            stable().elastic().spec("autoscaler: {}"),
            "n/a"),
        row(
            "Autoscaling",
            "the job falls behind",
            stable().elastic().spec("autoscaler: {}").overloaded(),
            "Headroom"),
        row(
            "Autoscaling",
            "the queue has room",
            behind(8),
            it -> it.current().rescale().target().slots() == 3 && it.scaling().review() != null),
        row(
            "Autoscaling",
            "it has some",
            behind(1),
            it -> it.current().rescale().target().slots() == 2),
        row("Autoscaling", "it has none", behind(0), "n/a"),
        row(
            "Autoscaling",
            "it only recommends",
            behind(8).spec("autoscaler: {mode: recommend}"),
            "n/a"),
        row("Autoscaling", "a revision on trial", behind(8).onTrial(), "n/a"),
        row("Autoscaling", "an edit waits", behind(8).spec("restartNonce: 1"), "n/a"),
        row(
            "Autoscaling",
            "an edit was refused",
            behind(8).spec("restartNonce: 1").rejected(null),
            it -> it.current().rescale() != null),
        row(
            "Autoscaling",
            "the job takes no checkpoints",
            behind(8).current(it -> it.withProgram(it.program().withCheckpointIntervalMillis(0))),
            "n/a"),
        row(
            "HealthRestart",
            "nobody has asked for it",
            stable().job(RuleTableTest::inALoop),
            "n/a"),
        row(
            "HealthRestart",
            "a healthy job",
            stable().spec("restart: {unhealthyAfter: 5m}"),
            "n/a"),
        row(
            "HealthRestart",
            "it falls ill",
            ill(null),
            it -> NOW.equals(it.current().unhealthySince())),
        row("HealthRestart", "not for long yet", ill(NOW.minusSeconds(60)), "wait PT4M"),
        row(
            "HealthRestart",
            "it has recovered",
            ill(NOW).job(it -> it.withFailures(List.of())),
            it -> it.current().unhealthySince() == null),
        row("HealthRestart", "its JobManager is silent", ill(Instant.EPOCH).silent(1), "wait"),
        row(
            "HealthRestart",
            "no restart is left",
            ill(Instant.EPOCH).spec("restart: {limit: 0}"),
            "n/a"),
        row("HealthRestart", "an edit waits", ill(Instant.EPOCH).spec("restartNonce: 1"), "n/a"),
        row("HealthRestart", "no checkpoint is found", illWith(null), "wait"),
        row(
            "HealthRestart",
            "one is found",
            illWith(new StoredSnapshots.Saved(3, "hdfs:///c/chk-3")),
            it -> it.current().end().outcome() == End.Outcome.FAILED),
        row(
            "StopPolicy",
            "a rescale is under way",
            rescaling().spec("job: {state: suspended}"),
            "n/a"),
        row(
            "RecordSync",
            "the record has not been read",
            stable().seen(it -> it.withRecorded(null)),
            "LoadRecord"),
        row(
            "RecordSync",
            "reading it has just failed",
            stable().seen(it -> it.withRecorded(null)).failed(new Effect.LoadRecord(), 2),
            "wait PT0.5S"),
        row(
            "RecordSync",
            "status is ahead",
            stable().seen(it -> it.withRecorded(Ledger.blank("prod"))),
            "SaveRecord"),
        row(
            "RecordSync",
            "the record is ahead",
            stable().seen(it -> it.withRecorded(it.recorded().withSerial(9))),
            it -> it.serial() == 9),
        row(
            "RecordSync",
            "a newer release wrote it",
            stable().ledger(it -> it.withFormat(Ledger.FORMAT + 1)),
            "wait"),
        row("Pause", "no annotation", stable(), "n/a"),
        row("Pause", "paused", stable().annotated(FlinkApplication.PAUSED, "true"), "wait"),
        row("DrainAction", "no drain", stable(), "n/a"),
        row(
            "DrainAction",
            "a new drain",
            stable().annotated(FlinkApplication.DRAIN_PREFIX + "cluster", "now"),
            it -> it.action().type() == Action.Type.SUSPEND),
        row(
            "DrainAction",
            "a standby waits",
            drained(withStandby(Deployment.Stage.PRIMED), ""),
            it -> it.next() == null),
        row(
            "DrainAction",
            "the application is still on YARN",
            drained(stable().ending(End.Outcome.STOPPED, End.Proof.SETTLED).leftover(false), ""),
            "wait, Draining"),
        row("DrainStop", "no drain", stable(), "n/a"),
        row("DrainStop", "a healthy job", drained(stable(), ""), it -> it.current().stop() != null),
        row(
            "DrainStop",
            "the savepoint has time left",
            drained(stable().stopping(), "2m"),
            "wait PT2M, Draining"),
        row(
            "DrainStop",
            "its time is up",
            drained(stable().stopping(), "0s"),
            "InspectSnapshots, Draining"),
        row(
            "DrainStop",
            "a fall-back that cannot be read",
            drained(stable().stopping(), "soon"),
            "wait, Draining"),
        row(
            "DrainStop",
            "a batch job has time left",
            drained(batch(), "2m"),
            "wait PT2M, Draining"),
        row(
            "DrainStop",
            "a batch job's time is up",
            drained(batch(), "0s"),
            it -> it.current().end().outcome() == End.Outcome.CANCELLED),
        row("DrainStop", "a rescale is under way", drained(rescaling(), ""), "wait, Draining"),
        row("ClosedRecord", "an open record", stable(), "n/a"),
        row(
            "ClosedRecord",
            "its folders are not swept",
            stable().deleting().ledger(it -> it.withClosed(true)),
            "Sweep, CleaningUp"),
        row(
            "ClosedRecord",
            "a deleted resource that left nothing",
            blank().deleting().ledger(it -> it.withClosed(true)),
            "release"),
        row(
            "ClosedRecord",
            "a new resource of that name",
            blank().ledger(it -> it.withClosed(true).withSerial(7)),
            it -> !it.closed() && it.serial() == 7),
        row("RejectionExpiry", "no rejection", stable(), "n/a"),
        row(
            "RejectionExpiry",
            "until its retry",
            stable().spec("restartNonce: 1").rejected(NOW.plusSeconds(10)),
            "wait PT10S"),
        row(
            "RejectionExpiry",
            "until an edit",
            stable().spec("restartNonce: 1").rejected(null),
            "wait"),
        row(
            "RejectionExpiry",
            "after an edit",
            stable().rejected(null).spec("restartNonce: 1"),
            it -> it.rejection() == null),
        row("JobTracking", "a job at rest", stable(), "n/a"),
        row(
            "JobTracking",
            "a reserved deployment",
            stable().current(it -> it.withStage(Deployment.Stage.RESERVED)),
            "Launch"),
        row(
            "JobTracking",
            "a second lost submission",
            launchedAfter(1, false),
            it ->
                it.current().end().outcome() == End.Outcome.ABANDONED && it.lostSubmissions() == 2),
        row(
            "JobTracking",
            "a third lost submission",
            launchedAfter(2, false),
            it -> it.current().end().outcome() == End.Outcome.FAILED && it.lostSubmissions() == 0),
        row(
            "JobTracking",
            "a submission that arrives after two were lost",
            launchedAfter(2, true),
            it -> it.current().end() == null && it.lostSubmissions() == 0),
        row(
            "JobTracking",
            "a job that has failed",
            stable().job(it -> it.withState(JobReport.FAILED)),
            it -> it.current().end().outcome() == End.Outcome.FAILED),
        row("JobTracking", "a new priority", stable().spec("yarn: {priority: 3}"), "SetPriority"),
        row("RollCall", "a JobManager that answers", leased(), "n/a"),
        row("RollCall", "a silent one without a lease", stable().silent(1), "n/a"),
        row("RollCall", "it has just fallen silent", leased().silent(1), "wait PT5S"),
        row("MainTracking", "a stable job", stable(), "n/a"),
        row("MainTracking", "a job on trial", stable().onTrial(), "ReadReports"),
        row(
            "MainTracking",
            "between two looks",
            stable().onTrial().done(new Effect.ReadReports(1), reports(false)),
            "wait PT2S"),
        row(
            "MainTracking",
            "a second execute",
            stable().onTrial().done(new Effect.ReadReports(1), reports(true)),
            it -> it.current().end() != null),
        row("SavepointStop", "no stop", stable(), "n/a"),
        row(
            "SavepointStop",
            "a stop is written down",
            stable().stopping(),
            "StopJob, Savepointing"),
        row(
            "SavepointStop",
            "it is pending",
            stopped(new SavepointProgress.Pending()),
            "wait PT0.5S, Savepointing"),
        row(
            "SavepointStop",
            "it has completed",
            stopped(new SavepointProgress.Completed("hdfs:///s/1/sp")),
            it -> "hdfs:///s/1/sp".equals(it.current().end().savepoint())),
        row("TerminationCheck", "a live job", stable(), "n/a"),
        row(
            "TerminationCheck",
            "YARN says that it is over",
            stable().ending(End.Outcome.FAILED, End.Proof.FENCING),
            "Fence, Stopping"),
        row(
            "TerminationCheck",
            "its folder must stay quiet",
            stable()
                .ending(End.Outcome.FAILED, End.Proof.QUIETING)
                .current(it -> it.withEnd(it.end().withTraces("t"))),
            "wait PT5S, Stopping"),
        row(
            "TerminationCheck",
            "it stopped with a savepoint",
            stable()
                .stopping()
                .ending(End.Outcome.STOPPED, End.Proof.CONFIRMED)
                .current(
                    it ->
                        it.withEnd(
                            it.end().withJobState(JobReport.FINISHED).withSavepoint("hdfs:///sp"))),
            it -> it.current().settled() && "hdfs:///sp".equals(it.line().head().path())),
        row("StandbyStart", "no standby", stable(), "n/a"),
        row(
            "StandbyStart",
            "a reserved one",
            withStandby(Deployment.Stage.RESERVED),
            "Launch, StartingStandby"),
        row(
            "StandbyStart",
            "it is not primed yet",
            withStandby(Deployment.Stage.SUBMITTED)
                .ledger(it -> it.withNext(it.next().withTrialMillis(60_000)))
                .running(new Effect.ReadReports(2)),
            "wait PT1M, StartingStandby"),
        row(
            "StandbyStart",
            "it has taken long",
            withStandby(Deployment.Stage.SUBMITTED).running(new Effect.ReadReports(2)),
            it -> it.next().trialMillis() == 60_000),
        row(
            "StandbyStart",
            "it is aborted",
            withStandby(Deployment.Stage.PRIMED).annotated(FlinkApplication.ABORT, "2".repeat(32)),
            it -> it.next() == null && it.current().end() == null),
        row("StabilityCheck", "a stable job", stable(), "n/a"),
        row(
            "StabilityCheck",
            "no checkpoint yet",
            stable().onTrial().current(it -> it.withCommitted(false).withTrialMillis(60_000)),
            "TriggerCheckpoint, Stabilizing"),
        row(
            "StabilityCheck",
            "not calm for long enough",
            stable()
                .spec("rollback: {stableAfter: 2m}")
                .onTrial()
                .current(it -> it.withTrialMillis(60_000)),
            "wait, Stabilizing"),
        row(
            "StabilityCheck",
            "calm for long enough",
            stable().onTrial(),
            it -> it.current().reached(Deployment.Stage.STABLE)),
        row("PendingAction", "nothing is asked for", stable(), "n/a"),
        row(
            "PendingAction",
            "an edit",
            stable().spec("restartNonce: 1"),
            it -> it.action().type() == Action.Type.UPGRADE),
        row(
            "PendingAction",
            "its job is stable",
            stable().begun(Action.Type.DEPLOY),
            it -> it.action().result() == Action.Result.SUCCEEDED),
        row("Preparation", "no edit", stable(), "n/a"),
        row("Preparation", "an edit", stable().spec("restartNonce: 1"), "Prepare, Preparing"),
        row(
            "Preparation",
            "an edit that cannot work",
            stable().spec("restartNonce: 1, rollback: {stableAfter: 1h}"),
            it -> it.rejection() != null),
        row("Promotion", "a job at rest", stable(), "n/a"),
        row("Promotion", "the old job still runs", withStandby(Deployment.Stage.PRIMED), "wait"),
        row(
            "Promotion",
            "it has ended",
            withStandby(Deployment.Stage.PRIMED).ending(End.Outcome.STOPPED, End.Proof.SETTLED),
            it -> it.current().number() == 2),
        row(
            "Promotion",
            "a first failure",
            stable().ending(End.Outcome.FAILED, End.Proof.SETTLED),
            "AwaitTurn, Starting"),
        row(
            "Promotion",
            "a second failure",
            stable().ending(End.Outcome.FAILED, End.Proof.SETTLED).ledger(it -> it.withRestarts(1)),
            "wait PT5S, BackingOff"),
        row(
            "Promotion",
            "a failed trial with a standby",
            failedTrial(),
            it ->
                it.current().number() == 3
                    && it.rollbackStandby() == null
                    && "hdfs:///sp".equals(it.current().start().state().path())),
        row(
            "Promotion",
            "that standby has died",
            failedTrial().silent(3),
            it -> it.current().number() == 2 && it.rollbackStandby() == null),
        row("RollbackStandby", "no upgrade", stable(), "n/a"),
        row(
            "RollbackStandby",
            "the manifest wants none",
            beforeRollbackStandby(Deployment.Stage.PRIMED).spec("rollback: {standby: false}"),
            "n/a"),
        row(
            "RollbackStandby",
            "room for both standbys",
            withRoom(Deployment.Stage.SUBMITTED, 4096),
            "AwaitTurn, StartingStandby"),
        row(
            "RollbackStandby",
            "room that the upgrade may need",
            withRoom(Deployment.Stage.SUBMITTED, 2048),
            "n/a"),
        row(
            "RollbackStandby",
            "room that it does not need",
            withRoom(Deployment.Stage.PRIMED, 2048),
            "AwaitTurn, StartingStandby"),
        row(
            "RollbackStandby",
            "no room",
            withRoom(Deployment.Stage.PRIMED, 1024),
            it -> it.candidate().coldRollback()),
        row(
            "RollbackStandby",
            "it is reserved",
            withRollbackStandby(Deployment.Stage.RESERVED),
            "Launch, StartingStandby"),
        row(
            "RollbackStandby",
            "the trial goes on",
            withRollbackStandby(Deployment.Stage.PRIMED).upgraded(),
            "n/a"),
        row(
            "RollbackStandby",
            "the trial is passed",
            withRollbackStandby(Deployment.Stage.PRIMED)
                .upgraded()
                .ledger(it -> it.withLine(RestorePolicy.afterStable(it.line(), it.current()))),
            it -> it.rollbackStandby() == null && it.leftovers().get(0).number() == 3),
        row(
            "StopPolicy",
            "the standby for a rollback is not ready",
            withRollbackStandby(Deployment.Stage.SUBMITTED),
            "n/a"),
        row(
            "StopPolicy",
            "both standbys are ready",
            withRollbackStandby(Deployment.Stage.PRIMED),
            it -> it.current().stop() != null),
        row(
            "StopPolicy",
            "a check is no successor",
            withStandby(Deployment.Stage.PRIMED)
                .ledger(it -> it.withNext(it.next().withCheckOnly(true))),
            "n/a"),
        row(
            "StandbyStart",
            "a check has reached the gate",
            withStandby(Deployment.Stage.SUBMITTED)
                .ledger(it -> it.withNext(it.next().withCheckOnly(true))),
            it -> it.next() == null && it.candidate().checked() && it.history().isEmpty()),
        row(
            "LeftoverRemoval",
            "a checkpoint refers to its files",
            sharedWith(List.of("0".repeat(32))),
            "wait PT1M"),
        row("LeftoverRemoval", "none does any more", sharedWith(List.of()), "RemoveCheckpoints"),
        row("SessionDrain", "an application", stable().spec("job: {state: suspended}"), "n/a"),
        row(
            "SessionDrain",
            "a session is suspended",
            stableSession().spec("state: suspended"),
            it -> it.current().draining()),
        row(
            "SessionDrain",
            "a job has not left",
            stableSession()
                .deleting()
                .seen(
                    it ->
                        it.withSessionJobs(
                            List.of(
                                new KnownSessionJob("a", "orders", List.of(), true, List.of())))),
            "wait, WaitingForJobs"),
        row(
            "StopPolicy",
            "the standby is not ready",
            withStandby(Deployment.Stage.SUBMITTED),
            "n/a"),
        row(
            "StopPolicy",
            "it is ready",
            withStandby(Deployment.Stage.PRIMED),
            it -> it.current().stop() != null),
        row(
            "StopPolicy",
            "a task is down",
            withStandby(Deployment.Stage.PRIMED).job(it -> it.withTasksUp(0)),
            "wait, Stopping"),
        row(
            "StopPolicy",
            "a cancel",
            stable().spec("job: {state: cancelled}"),
            it -> it.current().end().outcome() == End.Outcome.CANCELLED),
        row("SessionEviction", "its session stays", inSession(false), "n/a"),
        row(
            "SessionEviction",
            "its session drains",
            inSession(true),
            it -> it.current().stop() != null),
        row(
            "SessionEviction",
            "a stop has just failed",
            inSession(true).current(it -> it.withStops(1).withStopFailed(NOW)),
            "wait PT1M"),
        row("Suspension", "the job still runs", stable().spec("job: {state: suspended}"), "n/a"),
        row(
            "Suspension",
            "it has ended",
            stable().spec("job: {state: suspended}").ending(End.Outcome.STOPPED, End.Proof.SETTLED),
            it -> it.parked() == JobSpec.State.SUSPENDED),
        row(
            "ScheduledSavepoints",
            "its time has not come",
            stable().spec("savepoints: {schedule: '30 * * * *'}"),
            "n/a"),
        row(
            "ScheduledSavepoints",
            "its time has come",
            stable().spec("savepoints: {schedule: '0 * * * *'}"),
            "RequestSavepoint"),
        row("LeftoverRemoval", "nothing is left", stable(), "n/a"),
        row("LeftoverRemoval", "an application is left", stable().leftover(false), "Dispose"),
        row(
            "LeftoverRemoval",
            "a checkpoint folder is left",
            stable().leftover(true),
            "RemoveCheckpoints"),
        row(
            "LeftoverRemoval",
            "it has been removed",
            stable()
                .leftover(true)
                .done(new Effect.RemoveCheckpoints("hdfs:///c/0"), Effect.Done.DONE),
            it -> it.leftovers().isEmpty()),
        row(
            "LateSubmissionKill",
            "only its own application",
            stable().seen(it -> it.withTagged(List.of("application_1_1"))),
            "n/a"),
        row(
            "LateSubmissionKill",
            "one that was given up",
            stable()
                .ledger(
                    it ->
                        it.withHistory(
                            List.of(
                                new FlinkApplicationStatus.HistoryEntry(
                                    1, "", "application_1_0", "Abandoned", null))))
                .seen(it -> it.withTagged(List.of("application_1_0"))),
            "Kill"),
        row("SavepointPublication", "none waits", stable(), "n/a"),
        row(
            "SavepointPublication",
            "one waits",
            stable().ledger(it -> it.withUnpublished(List.of(SAVEPOINT))),
            "Publish"),
        row(
            "SavepointPublication",
            "it has its resource",
            stable()
                .ledger(it -> it.withUnpublished(List.of(SAVEPOINT)))
                .done(new Effect.Publish(SAVEPOINT), Effect.Done.DONE),
            it -> it.unpublished().isEmpty()),
        row("FolderSweep", "it has been swept", stable(), "n/a"),
        row(
            "FolderSweep",
            "an action may be making folders",
            stable().ledger(it -> it.withSwept(null)).begun(Action.Type.UPGRADE),
            "n/a"),
        row(
            "FolderSweep",
            "the ledger has changed",
            stable().ledger(it -> it.withRevisions(2)),
            "Sweep"),
        row("SavepointRetention", "within the number kept", scheduled(2), "n/a"),
        row("SavepointRetention", "beyond it", scheduled(1), "Expire"),
        row("RecordClosing", "no delete", stable(), "n/a"),
        row("RecordClosing", "the job runs", stable().deleting(), "wait"),
        row("ScheduleTracking", "no schedule", stable(), "n/a"),
        row(
            "ScheduleTracking",
            "a new schedule",
            stable().spec(EVERY_MINUTE),
            it -> it.timetable().doneThrough().equals(NOW)),
        row("ScheduleTracking", "before its time", doneThrough(NOW), "wait PT30S"),
        row(
            "ScheduleTracking",
            "a time waits for the run",
            doneThrough(NOW.minusSeconds(60)),
            "n/a"),
        row(
            "ScheduleTracking",
            "a later time overtakes it",
            doneThrough(NOW.minusSeconds(120)),
            it -> it.timetable().doneThrough().equals(NOW.minusSeconds(90))),
        row(
            "RecordClosing",
            "nothing is left",
            stable().deleting().ending(End.Outcome.STOPPED, End.Proof.SETTLED),
            it -> it.closed()));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("table")
  void decides(Row row) {
    Decision decision = rule(row.rule()).decide(row.scene().context());

    assertThat(describe(decision)).isEqualTo(row.decision());
    if (decision instanceof Decision.Commit commit) {
      assertThat(commit.ledger()).matches(row.committed());
    }
  }

  @Test
  void everyRuleHasARowWhereItAppliesAndOneWhereItDoesNot() {
    List<String> names = rules().map(Rule::name).toList();

    assertThat(table().filter(row -> row.decision().equals("n/a")).map(Row::rule))
        .containsAll(names);
    assertThat(table().filter(row -> !row.decision().equals("n/a")).map(Row::rule))
        .containsAll(names);
  }

  static Rule rule(String name) {
    return rules().filter(rule -> rule.name().equals(name)).findFirst().orElseThrow();
  }

  private static Stream<Rule> rules() {
    return Arrays.stream(Stage.values()).flatMap(stage -> stage.rules().stream());
  }

  private static String describe(Decision decision) {
    if (decision instanceof Decision.Wait wait) {
      return "wait"
          + (wait.until() == null ? "" : " " + Duration.between(NOW, wait.until()))
          + reason(wait.status());
    }
    if (decision instanceof Decision.Perform perform) {
      return perform.effect().kind() + reason(perform.status());
    }
    return decision instanceof Decision.Commit
        ? "commit"
        : decision instanceof Decision.Release ? "release" : "n/a";
  }

  private static String reason(Readiness status) {
    return status == null ? "" : ", " + status.reason();
  }

  private static Row row(String rule, String situation, Scene scene, String decision) {
    return new Row(rule, situation, scene, decision, null);
  }

  private static Row row(String rule, String situation, Scene scene, Predicate<Ledger> committed) {
    return new Row(rule, situation, scene, "commit", committed);
  }

  private static LauncherReports reports(boolean secondExecute) {
    return new LauncherReports(
        null,
        false,
        null,
        null,
        false,
        LauncherReports.Main.RUNNING,
        secondExecute,
        null,
        null,
        false);
  }

  private static Scene withRoom(Deployment.Stage ofNext, int mebibytes) {
    return beforeRollbackStandby(ofNext)
        .done(new Effect.Headroom("q"), new Revision.Size(mebibytes, 8));
  }

  private static Scene doneThrough(Instant time) {
    return stable()
        .spec(EVERY_MINUTE)
        .ledger(it -> it.withTimetable(new Timetable("* * * * * Z", time, null, List.of())));
  }

  private static Scene failedTrial() {
    return withRollbackStandby(Deployment.Stage.PRIMED)
        .upgraded()
        .ending(End.Outcome.FAILED, End.Proof.SETTLED);
  }

  private static Scene sharedWith(List<String> referredTo) {
    return stable()
        .sharingFiles()
        .done(
            new Effect.FindSharedFiles(
                List.of("hdfs:///c/" + "1".repeat(32)), List.of("0".repeat(32))),
            referredTo);
  }

  private static Scene stopped(SavepointProgress progress) {
    Scene scene = stable().stopping();
    return scene.done(
        new Effect.StopJob(Scene.ADDRESS, scene.current().jobId(), scene.current().stop()),
        progress);
  }

  /** With two scheduled savepoints. */
  private static Scene scheduled(int keep) {
    FlinkSavepointStatus done =
        FlinkSavepointStatus.BLANK.withPhase(FlinkSavepointStatus.State.COMPLETED);
    return stable()
        .spec("savepoints: {keep: " + keep + "}")
        .seen(
            it ->
                it.withSavepoints(
                    Stream.of("a", "b")
                        .map(
                            name ->
                                new KnownSavepoint(
                                    name, SavepointCause.SCHEDULE, true, NOW, done, false))
                        .toList()));
  }
}
