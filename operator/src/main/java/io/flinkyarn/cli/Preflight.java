package io.flinkyarn.cli;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ListOptionsBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flinkyarn.api.FlinkSavepoint;
import io.flinkyarn.api.Workload;
import java.net.HttpURLConnection;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Tries the API server once before the controllers do, to say in a line what they would in a stack
 * trace.
 */
final class Preflight {
  private Preflight() {}

  static Optional<String> obstacle(KubernetesClient client, Set<String> namespaces) {
    return Stream.concat(
            Arrays.stream(Workload.Kind.values()).map(Workload.Kind::type),
            Stream.of(FlinkSavepoint.class))
        .flatMap(
            kind ->
                (namespaces.isEmpty() ? Stream.of("") : namespaces.stream())
                    .flatMap(namespace -> obstacle(client, kind, namespace).stream()))
        .findFirst();
  }

  /**
   * Whether the account may hold a lease there. Without that it would wait for ever, and say
   * nothing.
   */
  static Optional<String> obstacleToLease(KubernetesClient client, String namespace, String name) {
    try {
      client.leases().inNamespace(namespace).withName(name).get();
      return Optional.empty();
    } catch (KubernetesClientException e) {
      return Optional.of(
          "--lease %s/%s cannot be read (status %d); let this account get, create and update leases there"
              .formatted(namespace, name, e.getCode()));
    }
  }

  /** An empty namespace stands for all. */
  private static Optional<String> obstacle(
      KubernetesClient client, Class<? extends HasMetadata> kind, String namespace) {
    String name = HasMetadata.getFullResourceName(kind);
    try {
      (namespace.isEmpty()
              ? client.resources(kind).inAnyNamespace()
              : client.resources(kind).inNamespace(namespace))
          .list(new ListOptionsBuilder().withLimit(1L).build());
      return Optional.empty();
    } catch (KubernetesClientException e) {
      return Optional.of(
          switch (e.getCode()) {
            case HttpURLConnection.HTTP_NOT_FOUND ->
                name + " is not installed; run kubectl apply -f crds/";
            case HttpURLConnection.HTTP_UNAUTHORIZED, HttpURLConnection.HTTP_FORBIDDEN ->
                "this account may not list "
                    + name
                    + (namespace.isEmpty() ? "" : " in namespace " + namespace)
                    + "; deploy/rbac.yaml has the rights that it needs";
            default ->
                "the Kubernetes API at %s does not answer; check KUBECONFIG (%s)"
                    .formatted(
                        client.getMasterUrl(), requireNonNullElse(e.getCause(), e).getMessage());
          });
    }
  }
}
