package io.flinkyarn.launcher;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.util.ExceptionUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lets one job through, once its {@code program} is reported and the word is given. */
final class Gate {
  private static final Logger LOG = LoggerFactory.getLogger(Gate.class);

  private final Cluster cluster;
  private final Reports reports;
  private final WordFile word;
  private final boolean standby;
  private final CompletableFuture<Object> accepted = new CompletableFuture<>();

  private @Nullable Thread holder;
  private @Nullable JobID submitted;
  private @Nullable RuntimeException refusal;
  private boolean closed;

  Gate(Cluster cluster, Reports reports, WordFile word, boolean standby) {
    this.cluster = cluster;
    this.reports = reports;
    this.word = word;
    this.standby = standby;
  }

  /**
   * Takes a job on its way to the dispatcher, and answers as the dispatcher would. The caller may
   * be one of Flink's RPC threads, so the waiting is done on another.
   */
  synchronized CompletableFuture<?> hold(Object plan) {
    if (holder != null || closed) {
      CompletableFuture<?> refused = new CompletableFuture<>();
      refused.completeExceptionally(
          new IllegalStateException(
              closed
                  ? "execute() was called after main had ended; call it before main returns"
                  : "main called execute() a second time, and an application runs one job; join the"
                      + " pipelines (in SQL, with a statement set) or give each its own"
                      + " application"));
      return refused;
    }
    holder = new Thread(() -> pass(plan), "flinkyarn-gate");
    holder.setDaemon(true);
    holder.setContextClassLoader(cluster.userClassLoader());
    holder.start();
    return accepted;
  }

  private void pass(Object plan) {
    try {
      HeldJob job = HeldJob.of(plan, cluster.userClassLoader());
      cluster.requireFixedId(job.id());
      job.retainCheckpoints();
      // The operator withdraws the word and then looks for this report, so it has to come first.
      reports.program(Program.describe(job, cluster.configuration(), cluster.userClassLoader()));
      LOG.info("Holding job {} until {} appears", job.id(), word);
      SavepointRestoreSettings restore = standby ? primeUntilWord(job) : word.await();
      job.restoreFrom(restore);
      LOG.info("The word is given: starting job {} with {}", job.id(), restore);
      accepted.complete(submit(job).get());
    } catch (ExecutionException e) {
      accepted.completeExceptionally(ExceptionUtils.stripExecutionException(e));
    } catch (Throwable e) {
      accepted.completeExceptionally(e);
    }
  }

  private SavepointRestoreSettings primeUntilWord(HeldJob job) throws InterruptedException {
    Priming priming = new Priming(cluster, reports);
    priming.start(job);
    try {
      return word.await();
    } finally {
      priming.abort();
    }
  }

  private synchronized CompletableFuture<?> submit(HeldJob job) throws Exception {
    if (closed) {
      throw new IllegalStateException("main failed while its job waited to start");
    }
    submitted = job.id();
    return cluster.submitAsApplicationJob(job.id(), job.plan());
  }

  /** Notes a job that was turned away elsewhere, in case {@code main} swallows the exception. */
  synchronized void refuse(RuntimeException reason) {
    refusal = reason;
  }

  /** Called when {@code main} has returned. Waits for a job that another of its threads brought. */
  void requireJob(String entryClass) throws Throwable {
    synchronized (this) {
      if (holder == null) {
        closed = true;
        if (cluster.hasRecoveredJob()) {
          return;
        }
        throw refusal != null
            ? refusal
            : new IllegalStateException(
                "main of "
                    + entryClass
                    + " returned without starting a job; call execute(), and let its exceptions"
                    + " leave main");
      }
    }
    try {
      accepted.get();
    } catch (ExecutionException e) {
      throw ExceptionUtils.stripExecutionException(e);
    }
  }

  /** No job starts after this. */
  synchronized void close() {
    closed = true;
    if (holder != null && submitted == null) {
      holder.interrupt();
    }
  }

  /** Whether the job failed or was cancelled, which explains an exception from {@code main}. */
  boolean jobWasCutShort() {
    JobID job;
    synchronized (this) {
      job = submitted;
    }
    if (job == null || accepted.isCompletedExceptionally()) {
      return false;
    }
    try {
      JobStatus status = cluster.status(job);
      return status == JobStatus.FAILING
          || status == JobStatus.CANCELLING
          || (status.isTerminalState() && status != JobStatus.FINISHED);
    } catch (Exception e) {
      LOG.info("No status for job {}: the cluster is shutting down", job, e);
      return true;
    }
  }
}
