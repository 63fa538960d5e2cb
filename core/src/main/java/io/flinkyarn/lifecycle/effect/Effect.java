package io.flinkyarn.lifecycle.effect;

import io.flinkyarn.api.Failure;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.Role;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.HighAvailability;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.api.ledger.Start;
import io.flinkyarn.lifecycle.observation.AdoptedJob;
import io.flinkyarn.lifecycle.observation.JobLayout;
import io.flinkyarn.lifecycle.observation.LauncherReports;
import io.flinkyarn.lifecycle.observation.SavepointProgress;
import io.flinkyarn.lifecycle.observation.SessionJobPresence;
import io.flinkyarn.lifecycle.observation.StoredSnapshots;
import io.flinkyarn.lifecycle.observation.Verdict;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * One thing to do or to find out, off the reconciling thread. Each is harmless if it is repeated,
 * or if it takes place long after it was decided.
 *
 * @param <R> its result
 */
public sealed interface Effect<R> {

  /** Starts it, by the handler's method for its type. */
  CompletionStage<R> runOn(EffectHandler handler);

  /** As the log has it. */
  default String kind() {
    return getClass().getSimpleName();
  }

  /** The result of an effect that has nothing to tell. */
  enum Done {
    DONE
  }

  /** Reads the newest ledger from the state folder; a blank one if there is none. */
  record LoadRecord() implements Effect<Ledger> {
    @Override
    public CompletionStage<Ledger> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Stores a ledger unless its serial is taken, and gives the newest one stored. */
  record SaveRecord(Ledger ledger) implements Effect<Ledger> {
    @Override
    public CompletionStage<Ledger> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Checks a spec and makes a revision of it. */
  record Prepare(
      int number,
      FlinkApplicationSpec spec,
      Role role,
      long generation,
      String fingerprint,
      @Nullable String initialSavepoint)
      implements Effect<Verdict<Revision>> {
    @Override
    public CompletionStage<Verdict<Revision>> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Asks what is free in a queue. */
  record Headroom(String queue) implements Effect<Revision.Size> {
    @Override
    public CompletionStage<Revision.Size> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /**
   * Waits until the cluster's limit on launches allows one more.
   *
   * @param urgent no job runs meanwhile
   */
  record AwaitTurn(int number, boolean urgent) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Makes a deployment's folders and gives its application id: its session's, else a new one. */
  record Reserve(int number, @Nullable String sessionId) implements Effect<String> {
    @Override
    public CompletionStage<String> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /**
   * Submits a deployment, which starts at most once ever, and tells whether YARN or its session has
   * it.
   */
  record Launch(Deployment deployment, StatePreview preview) implements Effect<Verdict<Boolean>> {
    @Override
    public CompletionStage<Verdict<Boolean>> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /**
   * Examines what somebody else started and, unless it is only attached to, claims it for this
   * resource alone.
   *
   * @param jobId of a job in a session
   * @param tls its JobManager speaks HTTPS
   */
  record Adopt(Revision revision, String applicationId, @Nullable String jobId, boolean tls)
      implements Effect<Verdict<AdoptedJob>> {
    @Override
    public CompletionStage<Verdict<AdoptedJob>> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Lets go of the claim on something adopted. */
  record ReleaseClaim(String applicationId, String jobId) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Finds out what a session has of a job, and whether that can still change. */
  record FindSessionJob(
      int number, String applicationId, String jobId, boolean tls, boolean adopted)
      implements Effect<SessionJobPresence> {
    @Override
    public CompletionStage<SessionJobPresence> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Asks a JobManager to end its application with all that runs in it. */
  record ShutDownCluster(String address, String applicationId) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Asks YARN where a JobManager's logs can be read. It never fails. */
  record LocateLogs(String applicationId, int attempt) implements Effect<Optional<String>> {
    @Override
    public CompletionStage<Optional<String>> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Reads the state that a job with high availability has ended in for good, if it has. */
  record ReadResult(int number, String jobId) implements Effect<Optional<String>> {
    @Override
    public CompletionStage<Optional<String>> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Reads what a deployment's launcher has written. */
  record ReadReports(int number) implements Effect<LauncherReports> {
    @Override
    public CompletionStage<LauncherReports> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Withdraws the predecessor's start signal, and gives a standby its own. */
  record OpenGate(int number, Start start, @Nullable Integer predecessor, boolean mayClaim)
      implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Asks for a checkpoint. */
  record TriggerCheckpoint(String address, String jobId) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Asks for a checkpoint, and waits a while for it. It never fails. */
  record TakeCheckpoint(String address, String jobId) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Asks a job to stop with a savepoint, or asks how that is going. */
  record StopJob(String address, String jobId, Deployment.Stop stop)
      implements Effect<SavepointProgress> {
    @Override
    public CompletionStage<SavepointProgress> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Reads a job's vertices and their parallelism. */
  record ReadLayout(String address, String jobId) implements Effect<JobLayout> {
    @Override
    public CompletionStage<JobLayout> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /**
   * Tells the adaptive scheduler the parallelism of each vertex. One that comes late is put right
   * by the next, as the operator goes on repeating what it wants.
   *
   * @param exact the job is to wait for all the slots, and not make do with fewer
   */
  record RequireParallelism(
      String address, String jobId, Map<String, Integer> vertices, boolean exact)
      implements Effect<Verdict<Done>> {
    @Override
    public CompletionStage<Verdict<Done>> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Asks a job to cancel. */
  record CancelJob(String address, String jobId) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /**
   * Deletes a deployment's staging folder, with its start signal, and then kills its application,
   * if one is given.
   */
  record Fence(int number, @Nullable String applicationId) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /**
   * Asks a JobManager for a sign of life through the state folder, and tells whether it owes one.
   *
   * @param attempt YARN's, so that one JobManager's silence is not held against the next
   * @param call a time, which tells this call from earlier ones
   * @param look the first, 0, places the call; the others only look for the answer
   */
  record CallRoll(int number, int attempt, long call, int look) implements Effect<Boolean> {
    @Override
    public CompletionStage<Boolean> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /**
   * Tells whether every container that has taken a lease is known to its node to have exited. It
   * never fails.
   */
  record ConfirmExits(int number) implements Effect<Boolean> {
    @Override
    public CompletionStage<Boolean> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Kills an application that was given up before its submission arrived. */
  record Kill(String applicationId) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Reads what a deployment has left in storage. */
  record InspectSnapshots(Deployment deployment) implements Effect<StoredSnapshots> {
    @Override
    public CompletionStage<StoredSnapshots> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Tells whether a folder holds a complete checkpoint or savepoint. */
  record FindSnapshot(String folder) implements Effect<Boolean> {
    @Override
    public CompletionStage<Boolean> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Tells whether an ended deployment's checkpoint folder has any complete checkpoint. */
  record FindCheckpoints(String folder) implements Effect<Boolean> {
    @Override
    public CompletionStage<Boolean> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Tells which of some jobs have files that the checkpoints in these folders may refer to. */
  record FindSharedFiles(List<String> folders, List<String> jobIds)
      implements Effect<List<String>> {
    @Override
    public CompletionStage<List<String>> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Looks for the root cause of a failure that no JobManager has explained. It never fails. */
  record Diagnose(Deployment deployment) implements Effect<Optional<Failure>> {
    @Override
    public CompletionStage<Optional<Failure>> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Changes an application's priority, if YARN lets it. */
  record SetPriority(String applicationId, int priority) implements Effect<Verdict<Done>> {
    @Override
    public CompletionStage<Verdict<Done>> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Asks a JobManager to end its application in order. It never fails. */
  record ShutDown(String address, String jobId) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Fences a deployment that is over, and removes its reports. */
  record Dispose(int number, @Nullable String applicationId) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /**
   * Deletes what an application that has been killed left in its HA folder and in ZooKeeper, and
   * then its reports.
   */
  record RemoveHaData(int number, HighAvailability place, String applicationId)
      implements Effect<Verdict<Done>> {
    @Override
    public CompletionStage<Verdict<Done>> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Deletes an ended deployment's checkpoint folder. */
  record RemoveCheckpoints(String folder) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /**
   * Deletes the folders of revisions and deployments up to these numbers, but for those kept, and
   * tells whether it spared any of the next numbers.
   *
   * @param outlines the highest deployment whose job's outline is deleted
   * @param keptOutlines the ids of the jobs whose outlines stay all the same
   */
  record Sweep(
      int revisions,
      List<String> keptRevisions,
      int deployments,
      List<Integer> keptDeployments,
      int outlines,
      List<String> keptOutlines)
      implements Effect<Boolean> {
    @Override
    public CompletionStage<Boolean> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Makes a {@code FlinkSavepoint} for a job's final savepoint. */
  record Publish(Ledger.FinalSavepoint savepoint) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Makes the {@code FlinkSavepoint} for one time of the schedule. */
  record RequestSavepoint(Instant slot) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }

  /** Deletes a savepoint's folder, if it has one, and then its {@code FlinkSavepoint}. */
  record Expire(String name, @Nullable String folder) implements Effect<Done> {
    @Override
    public CompletionStage<Done> runOn(EffectHandler handler) {
      return handler.perform(this);
    }
  }
}
