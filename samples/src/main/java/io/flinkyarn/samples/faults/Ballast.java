package io.flinkyarn.samples.faults;

import io.flinkyarn.samples.Counter;
import java.util.Random;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.java.tuple.Tuple2;

/** Keyed state that does not compress, filled by each partition's first record; never empty. */
@SuppressWarnings("NullAway.Init") // The first record sets the state.
final class Ballast extends RichMapFunction<Tuple2<Integer, Long>, Tuple2<Integer, Long>> {
  private static final long serialVersionUID = 1;
  private static final int CHUNK = 16 << 10;

  private final long chunksPerKey;
  private transient MapState<Long, byte[]> chunks;

  Ballast(long megabytes) {
    this.chunksPerKey = Math.max(1, (megabytes << 20) / CHUNK / Counter.PARTITIONS);
  }

  @Override
  public Tuple2<Integer, Long> map(Tuple2<Integer, Long> record) throws Exception {
    if (chunks == null) {
      chunks =
          getRuntimeContext()
              .getMapState(new MapStateDescriptor<>("ballast", Long.class, byte[].class));
    }
    if (!chunks.contains(chunksPerKey)) {
      Random random = new Random(record.f0);
      for (long i = 1; i <= chunksPerKey; i++) {
        byte[] chunk = new byte[CHUNK];
        random.nextBytes(chunk);
        chunks.put(i, chunk);
      }
    }
    return record;
  }
}
