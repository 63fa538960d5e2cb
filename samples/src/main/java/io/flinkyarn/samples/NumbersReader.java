package io.flinkyarn.samples;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.core.io.InputStatus;

/** Emits a record every few milliseconds, from each of its partitions in turn. */
final class NumbersReader implements SourceReader<Tuple2<Integer, Long>, Partition> {
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final Executor afterPause =
      work -> {
        Object unused = timer.schedule(work, 4, MILLISECONDS);
      };
  private final Queue<Partition> partitions = new ArrayDeque<>();
  private final long records;
  private CompletableFuture<Void> due = CompletableFuture.completedFuture(null);
  private boolean allAssigned;

  NumbersReader(long records) {
    this.records = records;
  }

  @Override
  public InputStatus pollNext(ReaderOutput<Tuple2<Integer, Long>> output) {
    if (!due.isDone()) {
      return InputStatus.NOTHING_AVAILABLE;
    }
    Partition next = partitions.poll();
    if (next == null && allAssigned && records != Long.MAX_VALUE) {
      return InputStatus.END_OF_INPUT;
    }
    if (next != null && next.offset * Counter.PARTITIONS + next.id < records) {
      partitions.add(new Partition(next.id, next.offset + 1));
      output.collect(Tuple2.of(next.id, next.offset + 1));
    }
    due = CompletableFuture.runAsync(() -> {}, afterPause);
    return InputStatus.NOTHING_AVAILABLE;
  }

  @Override
  public CompletableFuture<Void> isAvailable() {
    return due;
  }

  @Override
  public void addSplits(List<Partition> assigned) {
    partitions.addAll(assigned);
  }

  @Override
  public void notifyNoMoreSplits() {
    allAssigned = true;
  }

  @Override
  public List<Partition> snapshotState(long checkpointId) {
    return new ArrayList<>(partitions);
  }

  @Override
  public void start() {}

  @Override
  public void close() {
    timer.shutdown();
  }
}
