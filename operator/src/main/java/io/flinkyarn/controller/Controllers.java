package io.flinkyarn.controller;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.FlinkSavepoint;
import io.flinkyarn.flink.JobManagers;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.api.config.Cloner;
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

  /** Resources in one reply of a listing, which is held whole while it is parsed. */
  private static final long PAGE = 500;

  private final ExecutorService apiCalls = Executors.newFixedThreadPool(2);
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final SharedIndexInformer<FlinkSavepoint> savepointCache;
  private final Fleet fleet;
  private final ApplicationReconciler applications;
  private final SavepointReconciler savepoints;
  private final Operator operator;

  public Controllers(
      KubernetesClient client, Sites sites, JobManagers jobManagers, InstantSource clock) {
    // A watch parses a kind that it does not know into maps first, and then converts those.
    client.getKubernetesSerialization().registerKubernetesResource(FlinkApplication.class);
    client.getKubernetesSerialization().registerKubernetesResource(FlinkSavepoint.class);
    savepointCache =
        client
            .resources(FlinkSavepoint.class)
            .inAnyNamespace()
            .withLimit(PAGE)
            .runnableInformer(0)
            .itemStore(new LeanCache<>());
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
                    .withResourceCloner(onlyForFinalizers(client))
                    .withConcurrentReconciliationThreads(RECONCILING_THREADS)
                    .withUseSSAToPatchPrimaryResource(false));
    // Every change counts, not only one of the spec: an annotation pauses, and a status can be
    // wiped.
    operator.register(
        applications,
        settings ->
            settings
                .withName("flinkapplication")
                .withItemStore(new LeanCache<>())
                .withInformerListLimit(PAGE)
                .withFinalizer(ApplicationReconciler.FINALIZER)
                .withGenerationAware(false)
                .withRetry(untilItWorks()));
    operator.register(
        savepoints,
        settings ->
            settings
                .withName("flinksavepoint")
                .withItemStore(new LeanCache<>())
                .withInformerListLimit(PAGE)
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

  /** The reconcilers never change a resource. The SDK does, to add or remove the finalizer. */
  private static Cloner onlyForFinalizers(KubernetesClient client) {
    return new Cloner() {
      @Override
      public <R extends HasMetadata> R clone(R resource) {
        return resource.hasFinalizer(ApplicationReconciler.FINALIZER)
                && !resource.isMarkedForDeletion()
            ? resource
            : client.getKubernetesSerialization().clone(resource);
      }
    };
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
