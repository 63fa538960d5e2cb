package io.flinkyarn.lifecycle;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.Phase;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.lifecycle.facts.JobReport;

/** Sums a situation up in one word. */
final class Phases {
  private Phases() {}

  static Phase of(Situation s) {
    Ledger ledger = s.ledger();
    Deployment current = ledger.current();
    if (s.manifest().deleting()) {
      return Phase.DELETING;
    }
    if (ledger.parked() != null) {
      return ledger.parked() == JobSpec.State.SUSPENDED ? Phase.SUSPENDED : Phase.CANCELLED;
    }
    if (current == null) {
      return Phase.PENDING;
    }
    End end = current.end();
    if (end == null) {
      return ofLive(s, current);
    }
    if (!current.settled()
        && JobReport.FINISHED.equals(end.jobState())
        && end.savepoint() == null
        && current.stop() == null) {
      return Phase.RUNNING;
    }
    if (!current.settled() && !s.manifest().wantsJob()) {
      return current.stop() != null ? Phase.SAVEPOINTING : Phase.RUNNING;
    }
    Plan plan = Plan.of(s);
    boolean editing = Agenda.wanted(s) != null && !Rejections.barred(s);
    if (plan instanceof Plan.Blocked) {
      return end.outcome() == End.Outcome.FINISHED ? Phase.FINISHED : Phase.FAILED;
    }
    if (end.outcome() == End.Outcome.FINISHED && !editing) {
      return Phase.FINISHED;
    }
    boolean rollingBack =
        end.outcome() == End.Outcome.FAILED
            && !editing
            && Lineage.rollbackTarget(s, current) != null;
    return rollingBack ? Phase.ROLLING_BACK : Phase.REDEPLOYING;
  }

  private static Phase ofLive(Situation s, Deployment live) {
    if (live.stop() != null || live.draining()) {
      return Phase.SAVEPOINTING;
    }
    if (live.reached(Deployment.Stage.RUNNING)) {
      boolean rolledBack =
          Rejections.is(s, Reason.ROLLED_BACK)
              || (live.purpose() == Action.Type.ROLLBACK
                  && live.attempt().equals(s.manifest().attempt()));
      return rolledBack ? Phase.ROLLED_BACK : Phase.RUNNING;
    }
    return switch (live.purpose()) {
      case DEPLOY, RESUME -> Phase.DEPLOYING;
      case ROLLBACK -> Phase.ROLLING_BACK;
      default -> Phase.REDEPLOYING;
    };
  }
}
