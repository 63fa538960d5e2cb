package io.flinkyarn.samples;

import java.util.Set;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.SimpleStringEncoder;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.connector.file.sink.FileSink;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.filesystem.bucketassigners.BasePathBucketAssigner;
import org.apache.flink.streaming.api.functions.sink.filesystem.rollingpolicies.OnCheckpointRollingPolicy;

/**
 * Reads numbered records from a few partitions, counts each partition in keyed state, and commits
 * one line a record, exactly once. While no state is lost, each partition's numbers run from 1 with
 * no gap or repeat, and each count equals its number.
 */
public final class Counter {
  public static final int PARTITIONS = 8;
  public static final Set<String> OPTIONS =
      Arguments.names("--output", "--label", "--trace", "--records");

  private Counter() {}

  public static void main(String[] args) throws Exception {
    Arguments arguments = new Arguments(args, OPTIONS);
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    count(read(env, arguments), arguments);
    env.execute("counter");
  }

  /** Pairs of partition and sequence number. */
  public static DataStream<Tuple2<Integer, Long>> read(
      StreamExecutionEnvironment env, Arguments arguments) {
    // Records waiting in a network buffer would blur the times in the output.
    env.setBufferTimeout(0);
    long records = arguments.number("--records").map(Long::valueOf).orElse(Long.MAX_VALUE);
    return env.fromSource(
            new Numbers(records),
            WatermarkStrategy.noWatermarks(),
            "numbers",
            Types.<Tuple2<Integer, Long>>TUPLE(Types.INT, Types.LONG))
        .uid("numbers");
  }

  public static void count(DataStream<Tuple2<Integer, Long>> numbers, Arguments arguments) {
    String output =
        arguments
            .text("--output")
            .orElseThrow(() -> new IllegalArgumentException("--output <folder> is required"));
    numbers
        .keyBy(number -> number.f0, Types.INT)
        .map(
            new Count(
                arguments.text("--label").orElse("none"), arguments.text("--trace").orElse(null)))
        .name("count")
        .uid("count")
        .sinkTo(
            FileSink.forRowFormat(new Path(output), new SimpleStringEncoder<String>())
                .withBucketAssigner(new BasePathBucketAssigner<>())
                .withRollingPolicy(OnCheckpointRollingPolicy.build())
                .build())
        .name("output")
        .uid("output");
  }
}
