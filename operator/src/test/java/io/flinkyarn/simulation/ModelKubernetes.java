package io.flinkyarn.simulation;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.api.FlinkSavepoint;
import io.flinkyarn.controller.Kubernetes;
import io.flinkyarn.lifecycle.Notice;
import io.flinkyarn.lifecycle.facts.KnownSavepoint;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The operator's way to the {@link ApiServer}. {@code FlinkSavepoint}s are taken and not kept. */
record ModelKubernetes(Operators operators) implements Kubernetes {
  @Override
  public Optional<FlinkApplication> writeStatus(
      FlinkApplication read, FlinkApplicationStatus status) {
    pass("before");
    Optional<FlinkApplication> stored = operators.api.writeStatus(read, status);
    pass("after");
    return stored;
  }

  void removeFinalizer(FlinkApplication read) {
    pass("before");
    if (operators.api.isCurrent(read)) {
      operators.world.log(() -> "the resource is gone");
      operators.api.remove();
    }
  }

  private void pass(String moment) {
    try {
      if (operators.api.down) {
        throw new IOException("the API server is down");
      }
      operators.at(moment, "writeStatus", "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void tell(HasMetadata resource, Notice notice) {
    operators.world.log(() -> "event " + notice.reason() + ": " + notice.message());
  }

  @Override
  public List<KnownSavepoint> savepointsOf(String namespace, String application) {
    return List.of();
  }

  @Override
  public Optional<String> savepointPath(String namespace, String name) {
    return Optional.empty();
  }

  @Override
  public CompletableFuture<Void> create(FlinkSavepoint savepoint) {
    return operators.api.down
        ? CompletableFuture.failedFuture(new IOException("the API server is down"))
        : CompletableFuture.completedFuture(null);
  }

  @Override
  public CompletableFuture<Void> deleteSavepoint(String namespace, String name) {
    throw new AssertionError("no history sets savepoints.keep, yet " + name + " is deleted");
  }
}
