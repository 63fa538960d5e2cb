package io.flinkyarn.simulation;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.model.World;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** One name in the API server: its versions, its optimistic lock and its watch. */
final class ApiServer {
  static final String NAMESPACE = "team";
  static final String NAME = "orders";

  private static final KubernetesSerialization JSON = new KubernetesSerialization();

  private final World world;
  private final List<FlinkApplication> versions = new ArrayList<>();
  private FlinkApplication stored;
  private int uids;

  /** Is told of each version as it is stored, and of null when the resource goes. */
  final List<Consumer<FlinkApplication>> watchers = new ArrayList<>();

  /** Only the operator feels it. */
  boolean down;

  ApiServer(World world) {
    this.world = world;
  }

  /** Null if there is none. */
  FlinkApplication stored() {
    return stored;
  }

  /** The versions of the present resource, any of which a backup may hold. */
  List<FlinkApplication> backups() {
    return versions.stream().filter(version -> sameResource(version, stored)).toList();
  }

  void create(FlinkApplicationSpec spec, FlinkApplicationStatus status) {
    var created = new FlinkApplication();
    created.setMetadata(new ObjectMeta());
    created.getMetadata().setNamespace(NAMESPACE);
    created.getMetadata().setName(NAME);
    created.getMetadata().setUid("uid-" + ++uids);
    created.getMetadata().setGeneration(1L);
    created.setSpec(spec);
    created.setStatus(status);
    store(created);
  }

  void edit(FlinkApplicationSpec spec) {
    if (!spec.equals(stored.getSpec())) {
      change(
          next -> {
            next.setSpec(spec);
            nextGeneration(next);
          });
    }
  }

  void pause(boolean paused) {
    change(
        next ->
            next.getMetadata()
                .setAnnotations(Map.of(FlinkApplication.PAUSED, String.valueOf(paused))));
  }

  void delete() {
    if (!stored.isMarkedForDeletion()) {
      change(
          next -> {
            next.getMetadata().setDeletionTimestamp(world.now().toString());
            nextGeneration(next);
          });
    }
  }

  void wipeStatus() {
    change(next -> next.setStatus(null));
  }

  Optional<FlinkApplication> writeStatus(FlinkApplication read, FlinkApplicationStatus status) {
    if (!isCurrent(read)) {
      return Optional.empty();
    }
    change(next -> next.setStatus(status));
    return Optional.of(stored);
  }

  boolean isCurrent(FlinkApplication read) {
    return stored != null
        && read.getMetadata()
            .getResourceVersion()
            .equals(stored.getMetadata().getResourceVersion());
  }

  /** Whether a resource of this name has been deleted, or has begun to be. */
  boolean everDeleted() {
    return versions.stream().anyMatch(FlinkApplication::isMarkedForDeletion);
  }

  void remove() {

    stored = null;
    watchers.forEach(watcher -> watcher.accept(null));
  }

  /** As a new process reads it. Doing this at every write would take most of a history's time. */
  FlinkApplication listed() {
    if (stored != null && stored.getStatus() != null) {
      stored = copy(stored);
      stored.setStatus(
          JSON.unmarshal(JSON.asJson(stored.getStatus()), FlinkApplicationStatus.class));
    }
    return stored;
  }

  static boolean sameResource(FlinkApplication one, FlinkApplication other) {
    return one != null
        && other != null
        && one.getMetadata().getUid().equals(other.getMetadata().getUid());
  }

  private static void nextGeneration(FlinkApplication resource) {
    resource.getMetadata().setGeneration(resource.getMetadata().getGeneration() + 1);
  }

  private void change(Consumer<FlinkApplication> change) {
    FlinkApplication next = copy(stored);
    change.accept(next);
    store(next);
  }

  private static FlinkApplication copy(FlinkApplication original) {
    ObjectMeta from = original.getMetadata();
    var metadata = new ObjectMeta();
    metadata.setNamespace(NAMESPACE);
    metadata.setName(NAME);
    metadata.setUid(from.getUid());
    metadata.setGeneration(from.getGeneration());
    metadata.setResourceVersion(from.getResourceVersion());
    metadata.setAnnotations(from.getAnnotations());
    metadata.setDeletionTimestamp(from.getDeletionTimestamp());
    var copy = new FlinkApplication();
    copy.setMetadata(metadata);
    copy.setSpec(original.getSpec());
    copy.setStatus(original.getStatus());
    return copy;
  }

  private void store(FlinkApplication version) {
    version.getMetadata().setResourceVersion(String.valueOf(versions.size()));
    versions.add(version);
    stored = version;
    watchers.forEach(watcher -> watcher.accept(version));
  }
}
