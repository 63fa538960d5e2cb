package io.flinkyarn.samples.faults;

import io.flinkyarn.samples.Arguments;
import java.io.IOException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.state.CheckpointStreamFactory;
import org.apache.flink.runtime.state.SnapshotResult;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.OperatorSnapshotFutures;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Delays or fails snapshots in their background part, as slow or broken storage would. It is an
 * operator because a function cannot tell a savepoint from a checkpoint.
 */
final class SnapshotFaults extends AbstractStreamOperator<Tuple2<Integer, Long>>
    implements OneInputStreamOperator<Tuple2<Integer, Long>, Tuple2<Integer, Long>> {
  private static final long serialVersionUID = 1;

  private final String failing;
  private final int savepointDelaySeconds;

  SnapshotFaults(String failing, int savepointDelaySeconds) {
    if (!Arguments.names("none", "savepoints", "checkpoints", "all").contains(failing)) {
      throw new IllegalArgumentException(
          "--fail-snapshots takes savepoints, checkpoints or all, not " + failing);
    }
    this.failing = failing;
    this.savepointDelaySeconds = savepointDelaySeconds;
  }

  @Override
  public void processElement(StreamRecord<Tuple2<Integer, Long>> record) {
    output.collect(record);
  }

  @Override
  public OperatorSnapshotFutures snapshotState(
      long id, long timestamp, CheckpointOptions options, CheckpointStreamFactory streams)
      throws Exception {
    boolean savepoint = options.getCheckpointType().isSavepoint();
    String kind = savepoint ? "savepoints" : "checkpoints";
    OperatorSnapshotFutures snapshot = super.snapshotState(id, timestamp, options, streams);
    snapshot.setOperatorStateRawFuture(
        new FutureTask<>(
            () -> {
              TimeUnit.SECONDS.sleep(savepoint ? savepointDelaySeconds : 0);
              if (failing.equals(kind) || failing.equals("all")) {
                throw new IOException("This job's " + kind + " fail on purpose");
              }
              return SnapshotResult.empty();
            }));
    return snapshot;
  }
}
