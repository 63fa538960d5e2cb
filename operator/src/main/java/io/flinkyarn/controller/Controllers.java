package io.flinkyarn.controller;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import io.flinkyarn.api.FlinkSavepoint;
import io.flinkyarn.flink.JobManagers;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.processing.retry.GenericRetry;
import io.javaoperatorsdk.operator.processing.retry.Retry;
import java.time.InstantSource;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The reconcilers, wired together and running. Closing them never touches a job. */
public final class Controllers implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Controllers.class);

  /** A reconcile waits only for the API server, so few threads serve any number of resources. */
  private static final int RECONCILING_THREADS = 8;

  private final ExecutorService apiCalls = Executors.newFixedThreadPool(2);
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final SharedIndexInformer<FlinkSavepoint> savepointCache;
  private final Fleet fleet;
  private final ApplicationReconciler applications;
  private final SavepointReconciler savepoints;
  private final Operator operator;

  public Controllers(
      KubernetesClient client, Sites sites, JobManagers jobManagers, InstantSource clock) {
    savepointCache = client.resources(FlinkSavepoint.class).inAnyNamespace().runnableInformer(0);
    Applications cache = new Applications();
    ApiServer apiServer = new ApiServer(client, apiCalls, savepointCache, cache::need);
    fleet = new Fleet(sites, jobManagers, apiServer, clock);
    applications = new ApplicationReconciler(fleet, apiServer, cache);
    savepoints = new SavepointReconciler(fleet, apiServer, cache);
    savepointCache.addEventHandler(applications.savepointListener());

    operator =
        new Operator(
            settings ->
                settings
                    .withKubernetesClient(client)
                    .withCloseClientOnStop(false)
                    .withConcurrentReconciliationThreads(RECONCILING_THREADS)
                    .withUseSSAToPatchPrimaryResource(false));
    // Every change counts, not only one of the spec: an annotation pauses, and a status can be
    // wiped.
    operator.register(
        applications,
        settings ->
            settings
                .withName("flinkapplication")
                .withFinalizer(ApplicationReconciler.FINALIZER)
                .withGenerationAware(false)
                .withRetry(untilItWorks()));
    operator.register(
        savepoints,
        settings ->
            settings
                .withName("flinksavepoint")
                .withGenerationAware(false)
                .withRetry(untilItWorks()));
  }

  /** Returns once the resources have been listed. */
  @SuppressWarnings(
      "FutureReturnValueIgnored") // The task logs its own failures and runs until closed.
  public void start() {
    savepointCache.run();
    operator.start();
    timer.scheduleWithFixedDelay(this::tick, 0, 1, TimeUnit.SECONDS);
  }

  @Override
  public void close() {
    timer.shutdownNow();
    operator.stop();
    savepointCache.close();
    apiCalls.shutdown();
  }

  private void tick() {
    try {
      fleet.tick();
      applications.dismissIdleAgents();
      savepoints.forgetOldLooks();
    } catch (RuntimeException e) {
      LOG.error("The periodic work failed, and will be tried again", e);
    }
  }

  /** The SDK's own policy gives up after five tries. */
  private static Retry untilItWorks() {
    return new GenericRetry()
        .withoutMaxAttempts()
        .setInitialInterval(250)
        .setIntervalMultiplier(2)
        .setMaxInterval(5_000);
  }
}
