package io.flinkyarn.lifecycle;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Action;
import io.flinkyarn.api.ledger.Ledger;
import java.util.function.Function;

/** Keeps {@code lastAction}. The beginning and the end of each action are events. */
final class Actions {
  private Actions() {}

  static boolean inProgress(Ledger ledger) {
    return ledger.action() != null && ledger.action().result() == Action.Result.IN_PROGRESS;
  }

  /** Whether such an action is in progress for the present manifest. */
  static boolean underWay(Situation s, Action.Type type) {
    return underWay(s.ledger(), type, s.manifest().attempt());
  }

  static boolean underWay(Ledger ledger, Action.Type type, String attempt) {
    return inProgress(ledger)
        && requireNonNull(ledger.action()).type() == type
        && attempt.equals(ledger.actionAttempt());
  }

  /** Begins an action, unless it is under way. */
  static Step.Commit begin(Situation s, Action.Type type, String message) {
    if (underWay(s, type)) {
      return Step.Commit.of(s.ledger());
    }
    Action action = new Action(type, Action.Result.IN_PROGRESS, message, s.now(), null, null);
    return Step.Commit.of(
        s.ledger().withAction(action).withActionAttempt(s.manifest().attempt()),
        Notice.normal(words(type).begun(), message));
  }

  static Step.Commit succeed(Situation s, String message) {
    return end(
        s, Action.Result.SUCCEEDED, message, words -> Notice.normal(words.succeeded(), message));
  }

  static Step.Commit fail(Situation s, String message) {
    return end(s, Action.Result.FAILED, message, words -> Notice.warning(words.failed(), message));
  }

  private static Step.Commit end(
      Situation s, Action.Result result, String message, Function<Words, Notice> notice) {
    Action action = s.ledger().action();
    if (action == null || !inProgress(s.ledger())) {
      return Step.Commit.of(s.ledger());
    }
    return Step.Commit.of(
        s.ledger().withAction(action.withResult(result).withMessage(message).withEndTime(s.now())),
        notice.apply(words(action.type())));
  }

  /** The reasons of an action's events. */
  private record Words(String begun, String succeeded, String failed) {}

  private static Words words(Action.Type type) {
    return switch (type) {
      case DEPLOY -> new Words("Deploying", "Deployed", "DeployFailed");
      case UPGRADE -> new Words("Upgrading", "Upgraded", "UpgradeFailed");
      case SAVEPOINT -> new Words("Savepointing", "SavepointCompleted", "SavepointFailed");
      case SUSPEND -> new Words("Suspending", "Suspended", "SuspendFailed");
      case RESUME -> new Words("Resuming", "Resumed", "ResumeFailed");
      case CANCEL -> new Words("Cancelling", "Cancelled", "CancelFailed");
      case RESTART -> new Words("Restarting", "Restarted", "RestartFailed");
      case ROLLBACK -> new Words("RollingBack", "RolledBack", "RollbackFailed");
      case DELETE -> new Words("Deleting", "Deleted", "DeleteFailed");
    };
  }
}
