package io.flinkyarn.samples.faults;

import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.java.tuple.Tuple2;

/** Fails its task some seconds after each start; with 0, before any record has passed. */
final class Failure extends RichMapFunction<Tuple2<Integer, Long>, Tuple2<Integer, Long>> {
  private static final long serialVersionUID = 1;

  private final int seconds;
  private transient long opened;

  Failure(int seconds) {
    this.seconds = seconds;
  }

  @Override
  public Tuple2<Integer, Long> map(Tuple2<Integer, Long> record) throws InterruptedException {
    if (opened == 0) {
      opened = System.nanoTime();
    }
    if (TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - opened) >= seconds) {
      // A source's coordinator sends events as its task starts. If one finds the task already
      // failed, Flink may record that in place of this exception.
      TimeUnit.NANOSECONDS.sleep(opened + TimeUnit.SECONDS.toNanos(2) - System.nanoTime());
      throw new IllegalStateException("This task fails on purpose");
    }
    return record;
  }
}
