package io.flinkyarn.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.flinkyarn.sandbox.process.Command;
import io.flinkyarn.sandbox.process.Daemon;
import io.flinkyarn.sandbox.tools.KubernetesBinaries;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.UUID;

/** kube-apiserver on etcd, with RBAC and no controllers. */
public final class Kubernetes {
  private static final String LOOPBACK = "127.0.0.1";

  private final Path home;
  private final Daemon etcd;
  private final Daemon apiServer;

  Kubernetes(Path sandbox) {
    home = sandbox.resolve("kubernetes");
    etcd = new Daemon(sandbox, "etcd");
    apiServer = new Daemon(sandbox, "kube-apiserver");
  }

  public Path kubeconfig() {
    return home.resolve("kubeconfig");
  }

  public String etcdUrl() throws IOException {
    return Files.readAllLines(home.resolve("ports")).get(0).replace("--etcd-servers=", "");
  }

  Path bin() {
    return home.resolve("bin");
  }

  /** kubectl as the cluster's administrator, run from the root of the checkout. */
  public Command kubectl(String... args) {
    return new Command(bin().resolve("kubectl"), (Object[]) args)
        .env("KUBECONFIG", kubeconfig())
        .env("KUBECACHEDIR", home.resolve("kubectl-cache"))
        .in(Checkout.root());
  }

  /**
   * Writes a kubeconfig with a service account's rights alone. The file must be beside {@link
   * #kubeconfig}.
   */
  public Path writeKubeconfig(String namespace, String account, Path file) throws IOException {
    String token =
        kubectl("create", "token", account, "--namespace=" + namespace, "--duration=720h")
            .run()
            .orThrow();
    YAMLMapper yaml = new YAMLMapper();
    JsonNode config = yaml.readTree(kubeconfig().toFile());
    ((ObjectNode) config.at("/users/0")).putObject("user").put("token", token.strip());
    yaml.writeValue(file.toFile(), config);
    return file;
  }

  /** A client that does not retry; the caller closes it. */
  public KubernetesClient newClient() {
    Config config = Config.fromKubeconfig(kubeconfig().toFile());
    config.setRequestRetryBackoffLimit(0);
    return new KubernetesClientBuilder().withConfig(config).build();
  }

  void start(Path binaries) throws IOException {
    Files.createDirectories(bin());
    Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwx------"));
    for (String name : KubernetesBinaries.NAMES) {
      Files.createSymbolicLink(bin().resolve(name), binaries.resolve(name));
    }
    List<Integer> ports = freePorts();
    String clientUrl = "http://" + LOOPBACK + ":" + ports.get(0);
    String peerUrl = "http://" + LOOPBACK + ":" + ports.get(1);
    etcd.start(
        new Command(
            bin().resolve("etcd"),
            "--data-dir=" + home.resolve("etcd"),
            "--listen-client-urls=" + clientUrl,
            "--advertise-client-urls=" + clientUrl,
            "--listen-peer-urls=" + peerUrl,
            "--initial-advertise-peer-urls=" + peerUrl,
            "--initial-cluster=default=" + peerUrl,
            "--unsafe-no-fsync"));
    writeCredentials(ports.get(2));
    Files.write(
        home.resolve("ports"),
        List.of("--etcd-servers=" + clientUrl, "--secure-port=" + ports.get(2)));
    startApiServer();
  }

  /** Starts it, if it is stopped, on the same port and with the same data. */
  public void startApiServer() throws IOException {
    if (apiServer.process().isPresent()) {
      return;
    }
    Path key = home.resolve("service-accounts.key");
    apiServer.start(
        new Command(
                bin().resolve("kube-apiserver"),
                "--bind-address=" + LOOPBACK,
                "--advertise-address=" + LOOPBACK,
                "--endpoint-reconciler-type=none",
                "--service-cluster-ip-range=10.0.0.0/24",
                "--cert-dir=" + home,
                "--token-auth-file=" + home.resolve("tokens.csv"),
                "--authorization-mode=RBAC",
                "--service-account-issuer=https://localhost",
                "--service-account-key-file=" + key,
                "--service-account-signing-key-file=" + key)
            .args(Files.readAllLines(home.resolve("ports"))));
    apiServer.awaitReady(
        () ->
            Files.exists(home.resolve("apiserver.crt"))
                && answers("/readyz")
                && answers("/api/v1/namespaces/default"));
  }

  private boolean answers(String path) throws IOException {
    return kubectl("get", "--raw", path).run().exitCode() == 0;
  }

  public void stopApiServer() throws IOException {
    apiServer.kill();
  }

  List<Daemon> daemons() {
    return List.of(apiServer, etcd);
  }

  private void writeCredentials(int port) throws IOException {
    String token = UUID.randomUUID().toString();
    Files.writeString(home.resolve("tokens.csv"), token + ",admin,admin,system:masters\n");
    Files.writeString(home.resolve("service-accounts.key"), newPrivateKey());
    Files.writeString(
        kubeconfig(),
        """
        apiVersion: v1
        kind: Config
        current-context: sandbox
        contexts:
          - {name: sandbox, context: {cluster: sandbox, user: admin, namespace: default}}
        clusters:
          - {name: sandbox, cluster: {server: "https://%s:%d", certificate-authority: apiserver.crt}}
        users:
          - {name: admin, user: {token: "%s"}}
        """
            .formatted(LOOPBACK, port, token));
  }

  private static String newPrivateKey() {
    try {
      KeyPairGenerator rsa = KeyPairGenerator.getInstance("RSA");
      rsa.initialize(2048);
      byte[] key = rsa.generateKeyPair().getPrivate().getEncoded();
      return "-----BEGIN PRIVATE KEY-----\n"
          + Base64.getMimeEncoder().encodeToString(key)
          + "\n-----END PRIVATE KEY-----\n";
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JDK has RSA", e);
    }
  }

  /** Holding all three at once makes them differ. */
  private static List<Integer> freePorts() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket a = new ServerSocket(0, 1, loopback);
        ServerSocket b = new ServerSocket(0, 1, loopback);
        ServerSocket c = new ServerSocket(0, 1, loopback)) {
      return List.of(a.getLocalPort(), b.getLocalPort(), c.getLocalPort());
    }
  }
}
