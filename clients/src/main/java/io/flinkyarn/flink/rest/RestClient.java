package io.flinkyarn.flink.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** HTTP to servers that run tenants' code: bounded in size and time, with no redirect or proxy. */
final class RestClient implements AutoCloseable {
  static final ObjectMapper JSON = new ObjectMapper();
  static final int REPLY_LIMIT = 4 << 20;
  private static final int THREADS = 4;

  @SuppressWarnings("ArrayRecordComponent") // Replies are never compared, and not worth a copy.
  record Reply(URI uri, int status, byte[] body) {
    boolean ok() {
      return status / 100 == 2;
    }

    /** Some of Flink's handlers answer so with status 500. */
    boolean knowsNoSuchJob() {
      return !ok() && text().contains("FlinkJobNotFoundException");
    }

    /** This reply if it is a success. */
    Reply require() {
      if (!ok()) {
        throw new UncheckedIOException(new IOException(uri + " answered with status " + status));
      }
      return this;
    }

    JsonNode json() {
      try {
        return JSON.readTree(body);
      } catch (IOException e) {
        throw new UncheckedIOException(new IOException(uri + " did not answer with JSON", e));
      }
    }

    String text() {
      return new String(body, UTF_8);
    }
  }

  private final Duration timeout;
  private final ExecutorService pool = Executors.newFixedThreadPool(THREADS, daemons("flink-rest"));
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, daemons("flink-rest-timer"));
  private final HttpClient http;

  RestClient(Duration timeout) {
    this(timeout, null);
  }

  RestClient(Duration timeout, @Nullable RestTls tls) {
    this.timeout = timeout;
    timer.setRemoveOnCancelPolicy(true);
    HttpClient.Builder client =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NEVER)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(timeout)
            .executor(pool);
    http = (tls == null ? client : client.sslContext(tls.context())).build();
  }

  /** The body of a successful reply. */
  CompletableFuture<JsonNode> json(String address, String path) {
    return get(address, path).thenApply(reply -> reply.require().json());
  }

  CompletableFuture<Reply> get(String address, String path) {
    return send(address, "GET", path, "");
  }

  /** The same for a reply with stack traces, whose long lines are cut. */
  CompletableFuture<JsonNode> traces(String address, String path) {
    return exchange(
            address, path, HttpRequest.newBuilder(), () -> BoundedBody.withShortLines(REPLY_LIMIT))
        .thenApply(reply -> reply.require().json());
  }

  /** The end of a long text. */
  CompletableFuture<String> tail(String address, String path, int bytes) {
    return exchange(address, path, HttpRequest.newBuilder(), () -> BoundedBody.lastBytes(bytes))
        .thenApply(reply -> reply.require().text());
  }

  CompletableFuture<Reply> send(String address, String method, String path, String json) {
    var request = HttpRequest.newBuilder();
    if (!json.isEmpty()) {
      request
          .header("Content-Type", "application/json")
          .method(method, BodyPublishers.ofString(json));
    } else if (!method.equals("GET")) {
      request.method(method, BodyPublishers.noBody());
    }
    return exchange(address, path, request, () -> BoundedBody.whole(REPLY_LIMIT));
  }

  /**
   * Posts a file as a browser's form would. The name is the operator's own, and needs no escaping.
   */
  CompletableFuture<Reply> upload(String address, String path, String name, byte[] content) {
    String boundary = UUID.randomUUID().toString();
    String head =
        "--%s\r\nContent-Disposition: form-data; name=\"jarfile\"; filename=\"%s\"\r\nContent-Type: application/java-archive\r\n\r\n"
            .formatted(boundary, name);
    var request =
        HttpRequest.newBuilder()
            .header("Content-Type", "multipart/form-data; boundary=" + boundary)
            .POST(
                BodyPublishers.concat(
                    BodyPublishers.ofString(head),
                    BodyPublishers.ofByteArray(content),
                    BodyPublishers.ofString("\r\n--" + boundary + "--\r\n")));
    return exchange(address, path, request, () -> BoundedBody.whole(REPLY_LIMIT));
  }

  private CompletableFuture<Reply> exchange(
      String address, String path, HttpRequest.Builder request, Supplier<BoundedBody> body) {
    URI uri;
    try {
      uri = uri(address, path);
    } catch (IOException e) {
      return CompletableFuture.failedFuture(e);
    }
    if (timer.isShutdown()) {
      return CompletableFuture.failedFuture(new IOException("the REST client has been closed"));
    }
    var reply = new CompletableFuture<Reply>();
    var exchange = http.sendAsync(request.uri(uri).build(), head -> body.get());
    // A request's own time-out ends with the headers, so it would not stop a body that trickles.
    Future<?> deadline =
        timer.schedule(
            () -> {
              reply.completeExceptionally(
                  new HttpTimeoutException(uri + " took more than " + timeout.toMillis() + " ms"));
              exchange.cancel(true);
            },
            timeout.toMillis(),
            MILLISECONDS);
    var unused =
        exchange.whenComplete(
            (response, error) -> {
              deadline.cancel(false);
              if (error == null) {
                reply.complete(new Reply(uri, response.statusCode(), response.body().take()));
              } else {
                Throwable cause = error.getCause() == null ? error : error.getCause();
                reply.completeExceptionally(new IOException(uri + " failed: " + cause, cause));
              }
            });
    return reply;
  }

  /** A JobManager registers its own address, so it could put more than a host and port there. */
  private static URI uri(String address, String path) throws IOException {
    try {
      String base = address.startsWith("https://") ? address : "http://" + address;
      var uri = new URI(base + path);
      if (uri.getPort() > 0
          && base.equals(uri.getScheme() + "://" + uri.getHost() + ":" + uri.getPort())) {
        return uri;
      }
    } catch (URISyntaxException e) {
      throw new IOException("\"" + address + "\" is not a host and port", e);
    }
    throw new IOException("\"" + address + "\" is not a host and port");
  }

  CompletableFuture<Void> pause(long millis) {
    var over = new CompletableFuture<Void>();
    var unused = timer.schedule(() -> over.complete(null), millis, MILLISECONDS);
    return over;
  }

  private static ThreadFactory daemons(String name) {
    return work -> {
      var thread = new Thread(work, name);
      thread.setDaemon(true);
      return thread;
    };
  }

  /** Calls under way still end by their deadlines. */
  @Override
  public void close() {
    timer.shutdown();
    pool.shutdown();
  }
}
