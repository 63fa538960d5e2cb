package io.flinkyarn.controller.observer;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.controller.cluster.Masking;
import io.flinkyarn.controller.context.OperatorContext;
import io.flinkyarn.controller.throttle.Mailbox;
import io.flinkyarn.controller.throttle.PollInterval;
import io.flinkyarn.flink.rest.JobScaling;
import io.flinkyarn.lifecycle.manifest.AutoscalerPolicy;
import io.flinkyarn.lifecycle.manifest.Manifest;
import io.flinkyarn.lifecycle.observation.DeploymentObservation;
import io.flinkyarn.lifecycle.observation.JobReport;
import io.flinkyarn.lifecycle.observation.LoadHistory;
import io.flinkyarn.lifecycle.observation.LoadSample;
import io.flinkyarn.lifecycle.plan.Autoscaled;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Samples the load of a resource's job in the background, for status and for its autoscaler. */
final class LoadSampler {
  private final OperatorContext services;
  private final Mailbox mailbox;
  private final Masking masking;
  private LoadHistory history = LoadHistory.NONE;

  /** The job that is being sampled, if one is. */
  private @Nullable String jobId;

  /** Rises when the samples are dropped, which drops one that is on its way too. */
  private int series;

  private boolean asking;
  private Instant due = Instant.EPOCH;

  LoadSampler(OperatorContext services, Mailbox mailbox, Masking masking) {
    this.services = services;
    this.mailbox = mailbox;
    this.masking = masking;
  }

  LoadHistory observe(
      Manifest manifest,
      @Nullable Deployment current,
      @Nullable DeploymentObservation seen,
      Instant now) {
    AutoscalerPolicy policy = Autoscaled.policy(manifest).orElse(null);
    if (current == null || !Autoscaled.isMeasurable(current)) {
      turnTo(null);
      return history;
    }
    Duration gap = policy == null ? services.checkpointNews() : policy.sampleGap();
    if (!current.jobId().equals(jobId) && policy == null) {
      // A new operator must not ask the whole fleet at once.
      due = now.plusMillis(Math.floorMod(current.jobId().hashCode(), gap.toMillis()));
    } else if (policy != null && due.isAfter(now.plus(gap))) {
      due = now;
    }
    turnTo(current.jobId());
    if (!asking && !now.isBefore(due)) {
      due = now.plus(gap);
      JobReport job = seen == null ? null : seen.job();
      if (job != null && job.allTasksUp()) {
        sample(current, policy == null ? Duration.ZERO : policy.memory(), now);
      }
    }
    return history;
  }

  /** How soon to observe again, if no answer comes before. */
  Duration nextLook(Instant now) {
    return jobId == null || asking ? PollInterval.AT_REST : Duration.between(now, due);
  }

  private void turnTo(@Nullable String job) {
    if (!Objects.equals(job, jobId)) {
      jobId = job;
      series++;
      history = LoadHistory.NONE;
    }
  }

  private void sample(Deployment deployment, Duration kept, Instant now) {
    asking = true;
    int asked = series;
    String address = requireNonNull(deployment.address());
    JobScaling flink = services.jobManagers().scaling();
    Consumer<UnaryOperator<LoadHistory>> answered =
        change -> {
          asking = false;
          history = asked == series ? change.apply(history) : history;
        };
    mailbox.expect(
        masking
            .of(
                flink.layout(address, deployment.jobId()),
                (mask, layout) -> layout.renamed(mask::apply))
            .thenCompose(
                layout ->
                    flink
                        .counters(address, deployment.jobId(), layout)
                        .thenApply(counters -> new LoadSample(now, layout, counters))),
        sample ->
            answered.accept(
                known -> sample.layout().running() ? known.after(sample, kept) : LoadHistory.NONE),
        error -> answered.accept(known -> known.failed(error)));
  }
}
