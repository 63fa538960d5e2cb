package io.flinkyarn.controller.throttle;

import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * Threads that finish first what was begun first. A restart takes a dozen calls. If each went to
 * the back of one queue, thousands of restarts would advance in step, and all end last.
 */
public final class SeniorityPool extends ThreadPoolExecutor {
  private static final Comparator<Place> ORDER =
      Comparator.comparing(Place::since).thenComparingLong(Place::ticket);

  private record Step(Instant since, Runnable call) implements Runnable {
    @Override
    public void run() {
      call.run();
    }
  }

  private record Place(Instant since, long ticket, Runnable call) implements Runnable {
    @Override
    public void run() {
      call.run();
    }
  }

  private final AtomicLong tickets = new AtomicLong();

  public SeniorityPool(int threads, ThreadFactory factory) {
    super(
        threads,
        threads,
        30,
        TimeUnit.SECONDS,
        new PriorityBlockingQueue<>(threads, Comparator.comparing(Place.class::cast, ORDER)),
        factory);
    allowCoreThreadTimeOut(true);
  }

  /**
   * Marks calls as steps of one piece of work. To any other executor the mark means nothing.
   *
   * @param begun when that work began; empty while there is none
   */
  public static Executor forWork(Supplier<Optional<Instant>> begun, Executor pool) {
    return call ->
        pool.execute(begun.get().<Runnable>map(since -> new Step(since, call)).orElse(call));
  }

  @Override
  public void execute(Runnable call) {
    Instant since = call instanceof Step step ? step.since() : Instant.now();
    super.execute(new Place(since, tickets.getAndIncrement(), call));
  }
}
