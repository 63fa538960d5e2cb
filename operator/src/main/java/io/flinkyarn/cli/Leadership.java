package io.flinkyarn.cli;

import io.fabric8.kubernetes.api.model.coordination.v1.Lease;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElectionConfigBuilder;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElector;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets one of several processes do the work. The lease only spares effort: a former leader that has
 * not noticed yet is stopped by the locks on status and on the record, and what it has begun is
 * harmless.
 */
final class Leadership implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Leadership.class);

  private final CompletableFuture<Boolean> won = new CompletableFuture<>();
  private final CompletableFuture<Boolean> lost = new CompletableFuture<>();
  private final CompletableFuture<?> election;
  private final Resource<Lease> lease;
  private final String identity;
  private volatile boolean leaving;

  Leadership(KubernetesClient client, String namespace, String name, String identity) {
    this.identity = identity;
    lease = client.leases().inNamespace(namespace).withName(name);
    LeaderElector elector =
        client
            .leaderElector()
            .withConfig(
                new LeaderElectionConfigBuilder()
                    .withName(name)
                    .withLock(new LeaseLock(namespace, name, identity))
                    .withLeaseDuration(Duration.ofSeconds(15))
                    .withRenewDeadline(Duration.ofSeconds(10))
                    .withRetryPeriod(Duration.ofSeconds(2))
                    .withLeaderCallbacks(
                        new LeaderCallbacks(
                            () -> won.complete(true),
                            () -> {
                              if (!leaving) {
                                lost.complete(true);
                              }
                            },
                            leader ->
                                LOG.info(
                                    "The leader is {}",
                                    leader.equals(identity)
                                        ? "this process, " + identity
                                        : leader)))
                    .build())
            .build();
    election = elector.start();
  }

  void awaitWin() {
    won.join();
  }

  void awaitLoss() {
    lost.join();
  }

  /** Hands the lease on at once. */
  @Override
  public void close() {
    leaving = true;
    election.cancel(true);
    // The elector's own release can come too late for a process that is ending.
    try {
      lease.edit(
          held -> {
            if (identity.equals(held.getSpec().getHolderIdentity())) {
              held.getSpec().setHolderIdentity("");
            }
            return held;
          });
    } catch (KubernetesClientException e) {
      LOG.warn("The lease was not handed on, and will run out: {}", e.getMessage());
    }
  }
}
