package io.flinkyarn.controller.throttle;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class SeniorityPoolTest {
  @Test
  void stepsOfOlderWorkGoFirstAndOtherCallsKeepTheirOrder() throws InterruptedException {
    var pool = new SeniorityPool(1, Executors.defaultThreadFactory());
    Executor old = SeniorityPool.forWork(() -> Optional.of(Instant.ofEpochSecond(1)), pool);
    Executor young = SeniorityPool.forWork(() -> Optional.of(Instant.ofEpochSecond(2)), pool);
    Executor atRest = SeniorityPool.forWork(Optional::empty, pool);
    List<String> ran = new CopyOnWriteArrayList<>();
    var free = new CompletableFuture<Void>();
    pool.execute(free::join);

    atRest.execute(() -> ran.add("at rest"));
    young.execute(() -> ran.add("young"));
    pool.execute(() -> ran.add("plain"));
    old.execute(() -> ran.add("old 1"));
    old.execute(() -> ran.add("old 2"));
    free.complete(null);
    pool.shutdown();

    assertThat(pool.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    assertThat(ran).containsExactly("old 1", "old 2", "young", "at rest", "plain");
  }
}
