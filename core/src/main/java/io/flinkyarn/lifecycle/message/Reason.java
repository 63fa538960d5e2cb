package io.flinkyarn.lifecycle.message;

/** The reasons that conditions give. The troubleshooting page has a row for each. */
public enum Reason {
  STABLE("Stable"),
  SUSPENDED("Suspended"),
  CANCELLED("Cancelled"),
  FINISHED("Finished"),
  SCHEDULED("Scheduled"),

  PREPARING("Preparing"),
  WAITING_FOR_YARN("WaitingForYarn"),
  WAITING_FOR_SESSION("WaitingForSession"),
  WAITING_FOR_SLOTS("WaitingForSlots"),
  WAITING_FOR_JOBS("WaitingForJobs"),
  STARTING("Starting"),
  STARTING_STANDBY("StartingStandby"),
  SAVEPOINTING("Savepointing"),
  STOPPING("Stopping"),
  STABILIZING("Stabilizing"),
  RESCALING("Rescaling"),
  JOB_RESTARTING("JobRestarting"),
  JOB_MANAGER_RESTARTING("JobManagerRestarting"),
  BACKING_OFF("BackingOff"),
  STRAY_APPLICATION("StrayApplication"),
  CLEANING_UP("CleaningUp"),
  DRAINING("Draining"),
  DRAINED("Drained"),

  YARN_UNREACHABLE("YarnUnreachable"),
  JOB_MANAGER_UNREACHABLE("JobManagerUnreachable"),
  STORAGE_UNREACHABLE("StorageUnreachable"),
  APPLICATION_LOST("ApplicationLost"),
  OBSERVING("Observing"),

  INVALID_SPEC("InvalidSpec"),
  ADOPTION_REFUSED("AdoptionRefused"),
  STANDBY_FAILED("StandbyFailed"),
  STATE_INCOMPATIBLE("StateIncompatible"),
  SAVEPOINT_FAILED("SavepointFailed"),
  SAVEPOINT_OVERDUE("SavepointOverdue"),
  NO_CHECKPOINT("NoCheckpoint"),
  RESCALE_FAILED("RescaleFailed"),
  ROLLED_BACK("RolledBack"),
  ROLLBACK_UNSAFE("RollbackUnsafe"),
  STATE_UNKNOWN("StateUnknown"),
  JOB_FAILED("JobFailed"),
  NOT_STABLE("NotStable"),
  JOB_NOT_RUNNING("JobNotRunning"),
  RESTART_LOOP("RestartLoop"),
  CHECKPOINTS_FAILING("CheckpointsFailing"),
  PAUSED("Paused"),
  NEWER_FORMAT("NewerFormat"),
  COPIED_STATUS("CopiedStatus");

  private final String word;

  Reason(String word) {
    this.word = word;
  }

  /** As status spells it. */
  public String word() {
    return word;
  }
}
