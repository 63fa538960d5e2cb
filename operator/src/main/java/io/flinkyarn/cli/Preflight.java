package io.flinkyarn.cli;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ListOptionsBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.FlinkSavepoint;
import java.net.HttpURLConnection;
import java.util.Optional;

/**
 * Tries the API server once before the controllers do, to say in a line what they would in a stack
 * trace.
 */
final class Preflight {
  private Preflight() {}

  static Optional<String> obstacle(KubernetesClient client) {
    return obstacle(client, FlinkApplication.class)
        .or(() -> obstacle(client, FlinkSavepoint.class));
  }

  private static Optional<String> obstacle(
      KubernetesClient client, Class<? extends HasMetadata> kind) {
    String name = HasMetadata.getFullResourceName(kind);
    try {
      client.resources(kind).inAnyNamespace().list(new ListOptionsBuilder().withLimit(1L).build());
      return Optional.empty();
    } catch (KubernetesClientException e) {
      return Optional.of(
          switch (e.getCode()) {
            case HttpURLConnection.HTTP_NOT_FOUND ->
                name + " is not installed; run kubectl apply -f crds/";
            case HttpURLConnection.HTTP_UNAUTHORIZED, HttpURLConnection.HTTP_FORBIDDEN ->
                "this account may not list "
                    + name
                    + "; deploy/rbac.yaml has the rights that it needs";
            default ->
                "the Kubernetes API at %s does not answer; check KUBECONFIG (%s)"
                    .formatted(
                        client.getMasterUrl(), requireNonNullElse(e.getCause(), e).getMessage());
          });
    }
  }
}
