package io.flinkyarn.yarn;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.SocketTimeoutException;
import java.net.URL;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;

/**
 * Reads logs from NodeManagers. Only the ResourceManager's REST API still tells which node an ended
 * application ran on.
 */
final class ContainerLogs {
  private static final int LOG_BYTES = 256 * 1024;
  private static final int STDERR_BYTES = 16 * 1024;
  private static final int ENVELOPE_BYTES = 4 * 1024;
  private static final Duration TIMEOUT = Duration.ofSeconds(3);
  private static final String CONTENTS = "LogContents:\n";
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Configuration configuration;
  private final String asUser;
  private final boolean https;

  ContainerLogs(Configuration configuration, String user) {
    this.configuration = configuration;
    this.asUser = "user.name=" + URLEncoder.encode(user, UTF_8);
    this.https = configuration.getTrimmed("yarn.http.policy", "").equalsIgnoreCase("HTTPS_ONLY");
  }

  Optional<String> ofJobManager(String applicationId) throws IOException {
    JsonNode attempt = attempts(applicationId).path("appAttempts").path("appAttempt").path(0);
    String node = attempt.path("nodeHttpAddress").asText("");
    String container = attempt.path("containerId").asText("");
    if (node.isEmpty() || container.isEmpty()) {
      return Optional.empty();
    }
    String logs = url(node) + "/ws/v1/node/containers/" + container + "/logs/";
    String text =
        tail(logs + "jobmanager.log", LOG_BYTES) + tail(logs + "jobmanager.err", STDERR_BYTES);
    return text.isBlank() ? Optional.empty() : Optional.of(text);
  }

  private JsonNode attempts(String applicationId) throws IOException {
    var failure = new IOException("no ResourceManager's REST API answered");
    for (String address : webAddresses()) {
      try {
        String path = "/ws/v1/cluster/apps/" + applicationId + "/appattempts?" + asUser;
        return JSON.readTree(get(url(address) + path, "application/json", LOG_BYTES).orElse("{}"));
      } catch (IOException e) {
        failure = e;
      }
    }
    throw failure;
  }

  private List<String> webAddresses() {
    String key = "yarn.resourcemanager.webapp." + (https ? "https.address" : "address");
    if (!configuration.getBoolean("yarn.resourcemanager.ha.enabled", false)) {
      return List.of(configuration.getTrimmed(key));
    }
    List<String> addresses = new ArrayList<>();
    for (String id : configuration.getTrimmedStringCollection("yarn.resourcemanager.ha.rm-ids")) {
      String host = configuration.getTrimmed("yarn.resourcemanager.hostname." + id);
      addresses.add(configuration.getTrimmed(key + "." + id, host + (https ? ":8090" : ":8088")));
    }
    return addresses;
  }

  private String url(String address) {
    return address.contains("://") ? address : (https ? "https://" : "http://") + address;
  }

  /** The NodeManager wraps a log in a header and a footer. */
  private String tail(String log, int bytes) throws IOException {
    String reply =
        get(log + "?size=-" + bytes + "&" + asUser, "text/plain", bytes + ENVELOPE_BYTES)
            .orElse("");
    int header = reply.indexOf(CONTENTS);
    int start = header < 0 ? 0 : header + CONTENTS.length();
    int footer = reply.indexOf("End of LogType:", start);
    String text = reply.substring(start, footer < 0 ? reply.length() : footer).strip();
    return text.isEmpty() ? "" : text + "\n";
  }

  /** Empty if the server has no such thing, or none for this user. */
  private static Optional<String> get(String url, String type, int limit) throws IOException {
    var connection = (HttpURLConnection) new URL(url).openConnection(Proxy.NO_PROXY);
    connection.setConnectTimeout((int) TIMEOUT.toMillis());
    connection.setReadTimeout((int) TIMEOUT.toMillis());
    connection.setRequestProperty("Accept", type);
    try {
      int status = connection.getResponseCode();
      if (status / 100 == 4) {
        return Optional.empty();
      }
      try (InputStream in = connection.getInputStream()) {
        return Optional.of(read(in, limit));
      }
    } finally {
      connection.disconnect();
    }
  }

  private static String read(InputStream in, int limit) throws IOException {
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    var body = new ByteArrayOutputStream();
    byte[] buffer = new byte[8192];
    while (body.size() < limit) {
      int count = in.read(buffer, 0, Math.min(buffer.length, limit - body.size()));
      if (count < 0) {
        break;
      }
      body.write(buffer, 0, count);
      if (System.nanoTime() - deadline > 0) {
        throw new SocketTimeoutException("the reply took more than " + TIMEOUT.toSeconds() + " s");
      }
    }
    return body.toString(UTF_8);
  }
}
