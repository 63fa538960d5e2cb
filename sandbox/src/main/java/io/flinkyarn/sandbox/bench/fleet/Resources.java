package io.flinkyarn.sandbox.bench.fleet;

import static org.awaitility.Awaitility.await;

import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.GenericKubernetesResourceBuilder;
import io.fabric8.kubernetes.api.model.GenericKubernetesResourceList;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.Watch;
import io.fabric8.kubernetes.client.dsl.NonNamespaceOperation;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.fabric8.kubernetes.client.dsl.base.ResourceDefinitionContext;
import io.flinkyarn.sandbox.Sandbox;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/** The applications of one namespace, through the API server. */
record Resources(Sandbox sandbox, String namespace) {
  private static final String CRD = "flinkapplications.flinkyarn.io";
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final ResourceDefinitionContext KIND =
      new ResourceDefinitionContext.Builder()
          .withGroup("flinkyarn.io")
          .withVersion("v1beta1")
          .withKind("FlinkApplication")
          .withPlural("flinkapplications")
          .withNamespaced(true)
          .build();

  static Resources inNewNamespace(Sandbox sandbox, String namespace) throws IOException {
    sandbox.kubernetes().kubectl("create", "namespace", namespace).run().orThrow();
    return new Resources(sandbox, namespace);
  }

  void apply(String manifest) throws IOException {
    sandbox
        .kubernetes()
        .kubectl("apply", "-n", namespace, "-f", "-")
        .input(manifest)
        .run()
        .orThrow();
  }

  String read(String name) {
    return client().raw(path() + "/" + name);
  }

  void create(String json) {
    client().raw(path(), "POST", json);
  }

  void patch(String name, String mergePatch) {
    var resource =
        new GenericKubernetesResourceBuilder()
            .withApiVersion("flinkyarn.io/v1beta1")
            .withKind(KIND.getKind())
            .withNewMetadata()
            .withName(name)
            .endMetadata()
            .build();
    all().resource(resource).patch(PatchContext.of(PatchType.JSON_MERGE), mergePatch);
  }

  /**
   * While the kind has no status subresource, one call creates a resource with its status. The
   * sample shows when the change has taken effect.
   */
  void allowStatusOnCreate(boolean allow, String sample) throws IOException {
    String change =
        allow
            ? "[{\"op\":\"remove\",\"path\":\"/spec/versions/0/subresources/status\"}]"
            : "[{\"op\":\"add\",\"path\":\"/spec/versions/0/subresources\",\"value\":{\"status\":{}}}]";
    sandbox.kubernetes().kubectl("patch", "crd", CRD, "--type=json", "-p", change).run().orThrow();
    await("the change of " + CRD)
        .atMost(PATIENCE)
        .ignoreExceptions()
        .until(
            () ->
                client().raw(path() + "?dryRun=All", "POST", sample).contains("\"ledger\"")
                    == allow);
  }

  /** The API server refuses a watch while it fills its cache. */
  Watch watch(Statuses statuses) {
    return await("a watch")
        .atMost(PATIENCE)
        .ignoreExceptions()
        .until(() -> all().watch(statuses), Objects::nonNull);
  }

  /** For when no operator runs. */
  void discard(List<String> names) throws IOException {
    InParallel.each(names, name -> patch(name, "{\"metadata\":{\"finalizers\":null}}"));
    client().raw(path(), "DELETE", null);
    client().raw(path().replace("flinkapplications", "flinksavepoints"), "DELETE", null);
  }

  private NonNamespaceOperation<
          GenericKubernetesResource,
          GenericKubernetesResourceList,
          Resource<GenericKubernetesResource>>
      all() {
    return client().genericKubernetesResources(KIND).inNamespace(namespace);
  }

  private String path() {
    return "/apis/flinkyarn.io/v1beta1/namespaces/" + namespace + "/flinkapplications";
  }

  private KubernetesClient client() {
    return sandbox.client();
  }
}
