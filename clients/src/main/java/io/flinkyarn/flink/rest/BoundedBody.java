package io.flinkyarn.flink.rest;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Collects a reply's body without ever holding much more than a limit. */
final class BoundedBody implements HttpResponse.BodySubscriber<BoundedBody> {
  private static final long LONGEST_SKIMMED = 128L << 20;

  private final int keep;
  private final long limit;
  private final UnaryOperator<byte[]> filter;
  private final Deque<byte[]> chunks = new ArrayDeque<>();
  private final CompletableFuture<BoundedBody> body = new CompletableFuture<>();
  private Flow.@Nullable Subscription subscription;
  private int held;
  private long seen;

  private BoundedBody(int keep, long limit, UnaryOperator<byte[]> filter) {
    this.keep = keep;
    this.limit = limit;
    this.filter = filter;
  }

  /** Fails on a body that is longer. */
  static BoundedBody whole(int limit) {
    return new BoundedBody(limit, limit, UnaryOperator.identity());
  }

  /**
   * JSON whose strings have their long lines cut. One that is still longer loses its start, and so
   * fails to parse.
   */
  static BoundedBody withShortLines(int limit) {
    return new BoundedBody(limit, LONGEST_SKIMMED, LongLines.inJson()::cut);
  }

  /** Keeps at least the last so many bytes of a log, with its long lines cut. */
  static BoundedBody lastBytes(int bytes) {
    return new BoundedBody(bytes, LONGEST_SKIMMED, LongLines.inText()::cut);
  }

  @Override
  public CompletionStage<BoundedBody> getBody() {
    return body;
  }

  @Override
  public void onSubscribe(Flow.Subscription subscription) {
    this.subscription = subscription;
    subscription.request(Long.MAX_VALUE);
  }

  @Override
  public void onNext(List<ByteBuffer> buffers) {
    for (ByteBuffer buffer : buffers) {
      seen += buffer.remaining();
      if (seen > limit) {
        onError(new IOException("the reply is longer than " + limit + " bytes"));
        requireNonNull(subscription).cancel();
        return;
      }
      byte[] received = new byte[buffer.remaining()];
      buffer.get(received);
      byte[] chunk = filter.apply(received);
      chunks.addLast(chunk);
      held += chunk.length;
      while (held - chunks.getFirst().length > keep) {
        held -= chunks.removeFirst().length;
      }
    }
  }

  @Override
  public void onError(Throwable error) {
    body.completeExceptionally(error);
  }

  @Override
  public void onComplete() {
    body.complete(this);
  }

  /**
   * Gives the complete body away. An idle connection holds on to its last reply, and so to this.
   */
  byte[] take() {
    ByteBuffer all = ByteBuffer.allocate(held);
    chunks.forEach(all::put);
    chunks.clear();
    held = 0;
    return all.array();
  }
}
