package io.flinkyarn.lifecycle.manifest;

import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.AutoscalerSpec;
import io.flinkyarn.api.Durations;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.FlinkApplicationSpec.DeletePolicy;
import io.flinkyarn.api.FlinkApplicationSpec.Handover;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.JobSpec.UpgradeMode;
import io.flinkyarn.api.RestartSpec;
import io.flinkyarn.api.Role;
import io.flinkyarn.api.RollbackSpec;
import io.flinkyarn.api.SavepointFormat;
import io.flinkyarn.api.SavepointsSpec;
import io.flinkyarn.api.Workload;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Revision;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a resource asks for, with the defaults of its policies filled in.
 *
 * @param fingerprint changes with any edit that needs a redeploy
 * @param attempt also changes with any edit that could make a failed try succeed
 * @param abortedJob the id of the job whose trial a person has called off, if any
 * @param drain present while a job is wanted, but not yet
 */
public record Manifest(
    FlinkApplicationSpec spec,
    Role role,
    long generation,
    boolean deleting,
    boolean paused,
    String fingerprint,
    String attempt,
    @Nullable String abortedJob,
    @Nullable Drain drain) {

  /** One that no drain holds back. */
  public Manifest(
      FlinkApplicationSpec spec,
      Role role,
      long generation,
      boolean deleting,
      boolean paused,
      String fingerprint,
      String attempt,
      @Nullable String abortedJob) {
    this(spec, role, generation, deleting, paused, fingerprint, attempt, abortedJob, null);
  }

  public static Manifest of(Workload resource) {
    var metadata = resource.getMetadata();
    return of(
            resource.asApplication(),
            resource.role(),
            requireNonNullElse(metadata.getGeneration(), 0L),
            resource.isMarkedForDeletion(),
            Boolean.parseBoolean(metadata.getAnnotations().get(FlinkApplication.PAUSED)))
        .annotated(
            metadata.getAnnotations().get(FlinkApplication.ABORT), Drain.of(resource).orElse(null));
  }

  static Manifest of(
      FlinkApplicationSpec spec, Role role, long generation, boolean deleting, boolean paused) {
    String fingerprint = Fingerprints.ofProgram(spec, role);
    return new Manifest(
        spec,
        role,
        generation,
        deleting,
        paused,
        fingerprint,
        Fingerprints.ofAttempt(spec, role, fingerprint, deleting),
        null);
  }

  /** A suspend, a cancel and a delete go their usual way during a drain. */
  private Manifest annotated(@Nullable String jobId, @Nullable Drain asked) {
    return new Manifest(
        spec,
        role,
        generation,
        deleting,
        paused,
        fingerprint,
        attempt,
        jobId,
        wantsJob() ? asked : null);
  }

  /** Whether a person has called off this deployment. */
  public boolean aborts(Deployment deployment) {
    return deployment.jobId().equals(abortedJob);
  }

  public JobSpec.State state() {
    return requireNonNullElse(spec.job().state(), JobSpec.State.RUNNING);
  }

  public boolean wantsJob() {
    return !deleting && state() == JobSpec.State.RUNNING;
  }

  /** Whether its job starts only when a run is due. */
  public boolean scheduled() {
    return spec.schedule() != null;
  }

  public boolean orphaning() {
    return deleting && deletePolicy() == DeletePolicy.ORPHAN;
  }

  public boolean describes(Revision revision) {
    return revision.fingerprint().equals(fingerprint) && suitsAutoscaler(revision);
  }

  /**
   * Only the first autoscaler that scales takes a redeploy, which brings the adaptive scheduler.
   */
  private boolean suitsAutoscaler(Revision revision) {
    return revision.elastic() || !AutoscalerSpec.scales(spec);
  }

  /** Whether it would describe the revision, but for the {@code job.parallelism} that it gives. */
  public boolean differsInParallelismAlone(Revision revision) {
    // Beside the field, the option is for a revision's checks to judge.
    boolean hasOption =
        spec.flinkConfiguration() != null
            && spec.flinkConfiguration().keySet().stream()
                .anyMatch(key -> key.startsWith("parallelism"));
    return spec.job().parallelism() != null
        && !hasOption
        && !fingerprint.equals(revision.fingerprint())
        && (matchesWith(revision.parallelism(), revision) || matchesWith(null, revision));
  }

  private boolean matchesWith(@Nullable Integer parallelism, Revision revision) {
    return Fingerprints.ofProgram(spec.withJob(spec.job().withParallelism(parallelism)), role)
        .equals(revision.fingerprint());
  }

  public UpgradeMode upgradeMode() {
    return requireNonNullElse(spec.job().upgradeMode(), UpgradeMode.SAVEPOINT);
  }

  public DeletePolicy deletePolicy() {
    return requireNonNullElse(spec.deletePolicy(), DeletePolicy.SAVEPOINT);
  }

  public Handover handover() {
    return requireNonNullElse(spec.handover(), Handover.AUTO);
  }

  public boolean allowNonRestoredState() {
    return requireNonNullElse(spec.job().allowNonRestoredState(), false);
  }

  public List<String> acceptedStateChanges() {
    return requireNonNullElse(spec.job().acceptedStateChanges(), List.<String>of()).stream()
        .map(String::strip)
        .toList();
  }

  /** A person who asks for a cold handover may have a {@code main} that must not run early. */
  public boolean checksStateFirst() {
    return requireNonNullElse(spec.job().checkStateFirst(), handover() != Handover.COLD);
  }

  public boolean wantsRollbackStandby() {
    return rollbackEnabled()
        && Optional.ofNullable(spec.rollback()).map(RollbackSpec::standby).orElse(true);
  }

  public @Nullable Integer priority() {
    return spec.yarn() == null ? null : spec.yarn().priority();
  }

  public boolean rollbackEnabled() {
    return Optional.ofNullable(spec.rollback()).map(RollbackSpec::enabled).orElse(true);
  }

  public int revisionsKept() {
    return Optional.ofNullable(spec.rollback()).map(RollbackSpec::keep).orElse(5);
  }

  /** As a past revision has them. */
  public String fieldDigests() {
    return Fingerprints.ofEachField(spec, role);
  }

  public Duration trialTimeout() {
    return duration(spec.rollback(), RollbackSpec::timeout, Duration.ofMinutes(10));
  }

  public Duration stableAfter() {
    return duration(spec.rollback(), RollbackSpec::stableAfter, Duration.ofSeconds(30));
  }

  public boolean restartsOnFailure() {
    return spec.restart() == null || spec.restart().policy() != RestartSpec.Policy.NEVER;
  }

  /** For how long a job may be unhealthy before it is restarted. Empty if for ever. */
  public Optional<Duration> unhealthyAfter() {
    return Optional.ofNullable(spec.restart())
        .map(RestartSpec::unhealthyAfter)
        .map(Durations::parse)
        .filter(any -> restartsOnFailure());
  }

  public int restartLimit() {
    return Optional.ofNullable(spec.restart()).map(RestartSpec::limit).orElse(10);
  }

  /** The format that the manifest names, if it names one. */
  public Optional<SavepointFormat> savepointFormat() {
    return Optional.ofNullable(spec.savepoints()).map(SavepointsSpec::format);
  }

  public Duration savepointTimeout() {
    return duration(spec.savepoints(), SavepointsSpec::timeout, Duration.ofMinutes(10));
  }

  private static <T> Duration duration(
      @Nullable T block, Function<T, @Nullable String> field, Duration otherwise) {
    return Optional.ofNullable(block).map(field).map(Durations::parse).orElse(otherwise);
  }
}
