package io.flinkyarn.sandbox.cluster;

import io.flinkyarn.sandbox.process.Command;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** Self-signed keys for a server on localhost and for one client, and stores that trust both. */
public record Certificates(Path folder) {

  public static final String PASSWORD = "sandbox";

  /** Makes them, unless they are there. */
  public static synchronized Certificates in(Path folder) throws IOException {
    var made = new Certificates(Files.createDirectories(folder));
    if (!Files.exists(made.passwordFile())) {
      try {
        made.make();
      } catch (GeneralSecurityException e) {
        throw new IOException(e);
      }
    }
    return made;
  }

  public Path server() {
    return folder.resolve("server.p12");
  }

  public Path client() {
    return folder.resolve("client.p12");
  }

  public Path trustStore() {
    return folder.resolve("trust.p12");
  }

  public Path pem() {
    return folder.resolve("trust.pem");
  }

  public Path passwordFile() {
    return folder.resolve("password");
  }

  /** For a server of a test's own. */
  public SSLContext serverContext() throws IOException, GeneralSecurityException {
    var keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(
        KeyStore.getInstance(server().toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    return context;
  }

  private void make() throws IOException, GeneralSecurityException {
    KeyStore trust = KeyStore.getInstance("PKCS12");
    trust.load(null, null);
    StringBuilder pem = new StringBuilder();
    for (Path store : List.of(server(), client())) {
      String name = store.equals(server()) ? "localhost" : "operator";
      new Command(
              Jvm.OWN_JAVA.resolve("bin/keytool"),
              "-genkeypair",
              "-keyalg",
              "RSA",
              "-alias",
              "key",
              "-dname",
              "CN=" + name,
              "-ext",
              "SAN=dns:" + name + ",ip:127.0.0.1",
              "-keystore",
              store,
              "-storepass",
              PASSWORD)
          .run()
          .orThrow();
      Certificate certificate =
          KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray()).getCertificate("key");
      trust.setCertificateEntry(name, certificate);
      pem.append("-----BEGIN CERTIFICATE-----\n")
          .append(Base64.getMimeEncoder().encodeToString(certificate.getEncoded()))
          .append("\n-----END CERTIFICATE-----\n");
    }
    try (OutputStream out = Files.newOutputStream(trustStore())) {
      trust.store(out, PASSWORD.toCharArray());
    }
    Files.writeString(pem(), pem);
    Files.writeString(passwordFile(), PASSWORD + "\n");
  }
}
