package io.flinkyarn.controller;

import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flinkyarn.api.Digest;
import io.flinkyarn.lifecycle.Notice;
import java.net.HttpURLConnection;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Sends notices as Kubernetes events. A repeat raises the count of the event that is there. */
final class Events {
  private static final Logger LOG = LoggerFactory.getLogger(Events.class);

  private final KubernetesClient client;

  Events(KubernetesClient client) {
    this.client = client;
  }

  void log(HasMetadata resource, Notice notice) {
    ObjectMeta metadata = resource.getMetadata();
    LOG.atLevel(notice.warning() ? Level.WARN : Level.INFO)
        .log(
            "{}/{} {}: {}",
            metadata.getNamespace(),
            metadata.getName(),
            notice.reason(),
            notice.message());
  }

  /** An event that cannot be sent is dropped: status and the log say the same. */
  void send(HasMetadata resource, Notice notice) {
    Event event = event(resource, notice);
    try {
      try {
        client.resource(event).create();
      } catch (KubernetesClientException e) {
        if (e.getCode() != HttpURLConnection.HTTP_CONFLICT) {
          throw e;
        }
        client
            .v1()
            .events()
            .inNamespace(event.getMetadata().getNamespace())
            .withName(event.getMetadata().getName())
            .edit(
                old ->
                    new EventBuilder(old)
                        .withCount(old.getCount() + 1)
                        .withLastTimestamp(event.getLastTimestamp())
                        .build());
      }
    } catch (KubernetesClientException e) {
      LOG.warn("Could not send event {}: {}", event.getMetadata().getName(), Calls.describe(e));
    }
  }

  private static Event event(HasMetadata resource, Notice notice) {
    ObjectMeta metadata = resource.getMetadata();
    String now = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
    String id = Digest.of(metadata.getUid() + notice.reason() + notice.message()).substring(0, 16);
    return new EventBuilder()
        .withNewMetadata()
        .withNamespace(metadata.getNamespace())
        .withName(Names.derived(metadata.getName(), id))
        .endMetadata()
        .withNewInvolvedObject()
        .withApiVersion(resource.getApiVersion())
        .withKind(resource.getKind())
        .withNamespace(metadata.getNamespace())
        .withName(metadata.getName())
        .withUid(metadata.getUid())
        .endInvolvedObject()
        .withNewSource()
        .withComponent("flink-yarn-operator")
        .endSource()
        .withType(notice.warning() ? "Warning" : "Normal")
        .withReason(notice.reason())
        .withMessage(notice.message())
        .withCount(1)
        .withFirstTimestamp(now)
        .withLastTimestamp(now)
        .build();
  }
}
