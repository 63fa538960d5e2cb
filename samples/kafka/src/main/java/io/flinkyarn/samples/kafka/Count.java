package io.flinkyarn.samples.kafka;

import java.io.IOException;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;

/**
 * Adds {@code count jobId epochMillis label} to a record. A failing one throws once a checkpoint
 * holds some of its work, which leaves transactions both to commit and to abort.
 */
@SuppressWarnings("NullAway.Init") // Flink sets the state up before the first record.
final class Count extends RichMapFunction<String, String>
    implements CheckpointedFunction, CheckpointListener {
  private static final long serialVersionUID = 1;

  private final String label;
  private final boolean failing;
  private transient ValueState<Long> seen;
  private transient boolean worked;
  private transient long firstCheckpointWithWork;
  private transient boolean committed;

  Count(String label, boolean failing) {
    this.label = label;
    this.failing = failing;
  }

  @Override
  public void initializeState(FunctionInitializationContext context) {
    seen = context.getKeyedStateStore().getState(new ValueStateDescriptor<>("seen", Types.LONG));
  }

  @Override
  public String map(String record) throws IOException {
    if (failing && committed) {
      throw new IllegalStateException("This task fails on purpose");
    }
    Long before = seen.value();
    long count = before == null ? 1 : before + 1;
    seen.update(count);
    worked = true;
    return String.join(
        " ",
        record,
        Long.toString(count),
        getRuntimeContext().getJobInfo().getJobId().toString(),
        Long.toString(System.currentTimeMillis()),
        label);
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) {
    if (worked && firstCheckpointWithWork == 0) {
      firstCheckpointWithWork = context.getCheckpointId();
    }
  }

  @Override
  public void notifyCheckpointComplete(long checkpointId) {
    committed = firstCheckpointWithWork != 0 && checkpointId >= firstCheckpointWithWork;
  }
}
