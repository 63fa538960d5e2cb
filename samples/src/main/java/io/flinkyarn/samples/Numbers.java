package io.flinkyarn.samples;

import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.jspecify.annotations.Nullable;

/**
 * A replayable source shaped like a Kafka topic: a fixed set of partitions, each numbering its
 * records from 1. Partitions move between readers, so it can be rescaled.
 */
final class Numbers implements Source<Tuple2<Integer, Long>, Partition, List<Partition>> {
  private static final long serialVersionUID = 1;

  private final long records;

  /** Ends after that many records over all partitions, or never for {@code Long.MAX_VALUE}. */
  Numbers(long records) {
    this.records = records;
  }

  @Override
  public Boundedness getBoundedness() {
    return records == Long.MAX_VALUE ? Boundedness.CONTINUOUS_UNBOUNDED : Boundedness.BOUNDED;
  }

  @Override
  public SourceReader<Tuple2<Integer, Long>, Partition> createReader(SourceReaderContext context) {
    return new NumbersReader(records);
  }

  @Override
  public SplitEnumerator<Partition, List<Partition>> createEnumerator(
      SplitEnumeratorContext<Partition> context) {
    List<Partition> all = new ArrayList<>();
    for (int id = 0; id < Counter.PARTITIONS; id++) {
      all.add(new Partition(id, 0));
    }
    return new Dealer(context, all);
  }

  @Override
  public SplitEnumerator<Partition, List<Partition>> restoreEnumerator(
      SplitEnumeratorContext<Partition> context, List<Partition> unassigned) {
    return new Dealer(context, unassigned);
  }

  @Override
  public SimpleVersionedSerializer<Partition> getSplitSerializer() {
    return new Partition.Serializer();
  }

  @Override
  public SimpleVersionedSerializer<List<Partition>> getEnumeratorCheckpointSerializer() {
    return new Partition.ListSerializer();
  }

  /** Gives each reader its share as it registers. */
  private static final class Dealer implements SplitEnumerator<Partition, List<Partition>> {
    private final SplitEnumeratorContext<Partition> context;
    private final List<Partition> unassigned;

    Dealer(SplitEnumeratorContext<Partition> context, List<Partition> unassigned) {
      this.context = context;
      this.unassigned = new ArrayList<>(unassigned);
    }

    @Override
    public void addReader(int reader) {
      for (Partition partition : new ArrayList<>(unassigned)) {
        if (partition.id % context.currentParallelism() == reader) {
          context.assignSplit(partition, reader);
          unassigned.remove(partition);
        }
      }
      context.signalNoMoreSplits(reader);
    }

    @Override
    public void addSplitsBack(List<Partition> partitions, int reader) {
      unassigned.addAll(partitions);
    }

    @Override
    public List<Partition> snapshotState(long checkpointId) {
      return new ArrayList<>(unassigned);
    }

    @Override
    public void handleSplitRequest(int reader, @Nullable String host) {}

    @Override
    public void start() {}

    @Override
    public void close() {}
  }
}
