package io.flinkyarn.launcher;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.runtime.messages.FlinkJobNotFoundException;
import org.apache.flink.util.ExceptionUtils;

/** Sees the jobs of an application that has several to their end. */
final class SeveralJobs {
  private final Cluster cluster;
  private final List<JobID> jobs;

  SeveralJobs(Cluster cluster, List<JobID> jobs) {
    this.cluster = cluster;
    this.jobs = jobs;
  }

  /** Returns when every job has finished, and throws as soon as one has ended otherwise. */
  void awaitFinish() throws Throwable {
    Set<JobID> finished = new HashSet<>();
    while (!finished.containsAll(jobs)) {
      for (JobID job : jobs) {
        JobStatus status = finished.contains(job) ? JobStatus.FINISHED : statusIfKnown(job);
        if (status == JobStatus.FINISHED) {
          finished.add(job);
        } else if (status.isGloballyTerminalState()) {
          throw cluster
              .failureOf(job)
              .orElseGet(() -> new IllegalStateException("job " + job + " is " + status));
        }
      }
      Thread.sleep(250);
    }
  }

  /**
   * Flink forgets an ended job after an hour, which only a {@code main} that has seen it end
   * outlasts.
   */
  private JobStatus statusIfKnown(JobID job) throws Exception {
    try {
      return cluster.status(job);
    } catch (ExecutionException e) {
      return ExceptionUtils.findThrowable(e, FlinkJobNotFoundException.class).isPresent()
          ? JobStatus.FINISHED
          : JobStatus.RUNNING;
    }
  }
}
