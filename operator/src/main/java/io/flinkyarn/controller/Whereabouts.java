package io.flinkyarn.controller;

import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.revision.Home;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * Finds a resource's record. Status names its cluster, but status can be lost while the default
 * cluster changes, or a manifest can name another after its job was orphaned.
 */
final class Whereabouts {

  /** A cluster that is only busy must not be taken to have no record. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** One that has just failed must not hold up every first deploy on the others. */
  private static final Duration PATIENCE_WHEN_DOWN = Duration.ofSeconds(1);

  private final Sites sites;
  private final Set<String> down = ConcurrentHashMap.newKeySet();

  Whereabouts(Sites sites) {
    this.sites = sites;
  }

  /**
   * The record on this cluster; if that names no job, an open one on another cluster of the
   * namespace.
   */
  CompletableFuture<Ledger> load(Sites.Site site, Home home) {
    return read(site, home)
        .thenCompose(
            own -> {
              CompletableFuture<Ledger> found = CompletableFuture.completedFuture(own);
              for (Sites.Site other :
                  own.hasJob() ? List.<Sites.Site>of() : sites.all(home.namespace())) {
                if (!other.cluster().equals(site.cluster())) {
                  found =
                      found.thenCombine(
                          ask(other, home),
                          (first, second) -> first.hasJob() || !second.hasJob() ? first : second);
                }
              }
              return found;
            });
  }

  private CompletableFuture<Ledger> ask(Sites.Site other, Home home) {
    String cluster = other.cluster();
    return read(other, home)
        .thenApply(
            ledger -> {
              down.remove(cluster);
              return ledger;
            })
        .copy()
        .orTimeout(
            (down.contains(cluster) ? PATIENCE_WHEN_DOWN : PATIENCE).toMillis(),
            TimeUnit.MILLISECONDS)
        .exceptionally(
            error -> {
              down.add(cluster);
              return Ledger.blank(cluster);
            });
  }

  private CompletableFuture<Ledger> read(Sites.Site site, Home home) {
    return Calls.on(site.storageCalls(), RecordFolder.of(sites, site, home)::load);
  }
}
