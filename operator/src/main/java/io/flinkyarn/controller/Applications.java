package io.flinkyarn.controller;

import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.lifecycle.Retention;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.IndexerResourceCache;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The SDK's cache of applications, for those who need more than the one being reconciled. */
final class Applications {
  private static final String BY_NEED = "needs";

  private volatile @Nullable IndexerResourceCache<FlinkApplication> cache;

  /** The SDK hands the cache over when the reconciler is registered, before anything runs. */
  void readFrom(IndexerResourceCache<FlinkApplication> source) {
    source.addIndexer(BY_NEED, Retention::needsOf);
    cache = source;
  }

  Optional<FlinkApplication> find(ResourceID id) {
    return requireNonNull(cache).get(id);
  }

  /** Whether any application may yet start from the savepoint with this key. */
  boolean need(String key) {
    return !requireNonNull(cache).byIndex(BY_NEED, key).isEmpty();
  }
}
