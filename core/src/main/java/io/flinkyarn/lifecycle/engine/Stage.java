package io.flinkyarn.lifecycle.engine;

import io.flinkyarn.lifecycle.context.Rule;
import io.flinkyarn.lifecycle.rule.cleanup.FolderSweep;
import io.flinkyarn.lifecycle.rule.cleanup.LateSubmissionKill;
import io.flinkyarn.lifecycle.rule.cleanup.LeftoverRemoval;
import io.flinkyarn.lifecycle.rule.cleanup.RecordClosing;
import io.flinkyarn.lifecycle.rule.cleanup.SavepointPublication;
import io.flinkyarn.lifecycle.rule.cleanup.SavepointRetention;
import io.flinkyarn.lifecycle.rule.converge.Autoscaling;
import io.flinkyarn.lifecycle.rule.converge.HealthRestart;
import io.flinkyarn.lifecycle.rule.converge.PendingAction;
import io.flinkyarn.lifecycle.rule.converge.Preparation;
import io.flinkyarn.lifecycle.rule.converge.Promotion;
import io.flinkyarn.lifecycle.rule.converge.Resizing;
import io.flinkyarn.lifecycle.rule.converge.RollbackStandby;
import io.flinkyarn.lifecycle.rule.converge.ScheduledSavepoints;
import io.flinkyarn.lifecycle.rule.converge.SessionDrain;
import io.flinkyarn.lifecycle.rule.converge.SessionEviction;
import io.flinkyarn.lifecycle.rule.converge.StopPolicy;
import io.flinkyarn.lifecycle.rule.converge.Suspension;
import io.flinkyarn.lifecycle.rule.drain.DrainAction;
import io.flinkyarn.lifecycle.rule.drain.DrainStop;
import io.flinkyarn.lifecycle.rule.guard.ClosedRecord;
import io.flinkyarn.lifecycle.rule.guard.Orphaning;
import io.flinkyarn.lifecycle.rule.guard.Pause;
import io.flinkyarn.lifecycle.rule.guard.RecordSync;
import io.flinkyarn.lifecycle.rule.sync.JobTracking;
import io.flinkyarn.lifecycle.rule.sync.MainTracking;
import io.flinkyarn.lifecycle.rule.sync.RejectionExpiry;
import io.flinkyarn.lifecycle.rule.sync.RescaleTracking;
import io.flinkyarn.lifecycle.rule.sync.RollCall;
import io.flinkyarn.lifecycle.rule.sync.SavepointStop;
import io.flinkyarn.lifecycle.rule.sync.ScheduleTracking;
import io.flinkyarn.lifecycle.rule.sync.StabilityCheck;
import io.flinkyarn.lifecycle.rule.sync.StandbyStart;
import io.flinkyarn.lifecycle.rule.sync.TerminationCheck;
import java.util.List;

/**
 * The rules, in the order in which they are asked. Each need of that order is stated here, and
 * {@code RuleOrderTest} shows for each what would happen otherwise.
 */
public enum Stage {
  /** First, since an orphaning delete must work even when the state folder cannot be reached. */
  ORPHAN(Waits.LET_OTHERS_RUN, new Orphaning()),

  /**
   * Nothing is done on a ledger that the state folder lacks. The record comes before the pause, so
   * that a paused resource whose status was lost shows its job again.
   */
  GUARD(Waits.HOLD_OTHERS_UP, new RecordSync(), new Pause()),

  /**
   * A closed ledger still names the job of the deleted resource, which no later rule may restart.
   */
  CLOSED(Waits.HOLD_OTHERS_UP, new ClosedRecord()),

  /**
   * Brings the ledger up to date with the facts, before anything is decided from it. Tracking comes
   * before the stop and the trial, so that neither waits for a job that has already ended.
   */
  SYNC(
      Waits.LET_OTHERS_RUN,
      new RejectionExpiry(),
      new JobTracking(),
      new RollCall(),
      new MainTracking(),
      new SavepointStop(),
      new RescaleTracking(),
      new TerminationCheck(),
      new StandbyStart(),
      new StabilityCheck(),
      new ScheduleTracking()),

  /**
   * Moves towards the manifest. An action begins before any work is done for it. A successor that
   * is no longer wanted is discarded, and a session is told to drain, before anything is stopped. A
   * rollback calls up its standby before that could be given up.
   */
  CONVERGE(
      Waits.LET_OTHERS_RUN,
      new PendingAction(),
      new Preparation(),
      new Resizing(),
      new Promotion(),
      new RollbackStandby(),
      new SessionDrain(),
      new StopPolicy(),
      new HealthRestart(),
      new SessionEviction(),
      new Suspension(),
      new ScheduledSavepoints(),
      new Autoscaling()),

  /** Takes the place of converging during a drain, so that no rule can start anything then. */
  DRAIN(Waits.LET_OTHERS_RUN, new DrainAction(), new DrainStop()),

  /** Last, so that a job that is down never waits for tidying. */
  CLEAN_UP(
      Waits.LET_OTHERS_RUN,
      new LeftoverRemoval(),
      new LateSubmissionKill(),
      new SavepointPublication(),
      new FolderSweep(),
      new SavepointRetention(),
      new RecordClosing());

  private enum Waits {
    LET_OTHERS_RUN,
    HOLD_OTHERS_UP
  }

  private final Waits waits;

  @SuppressWarnings("ImmutableEnumChecker") // Rules have no state.
  private final List<Rule> rules;

  Stage(Waits waits, Rule... rules) {
    this.waits = waits;
    this.rules = List.of(rules);
  }

  public List<Rule> rules() {
    return rules;
  }

  /** Whether a rule that waits keeps all later ones from being asked. */
  boolean blocks() {
    return waits == Waits.HOLD_OTHERS_UP;
  }
}
