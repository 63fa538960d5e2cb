package io.flinkyarn.samples;

import java.util.Arrays;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * Runs the {@link Counter} twice from one {@code main}: in turn if it has {@code --records}, else
 * side by side.
 */
public final class TwoCounters {
  private TwoCounters() {}

  public static void main(String[] args) throws Exception {
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    for (String name : Arrays.asList("first", "second")) {
      String[] own = args.clone();
      int output = Arrays.asList(args).indexOf("--output") + 1;
      if (output > 0 && output < own.length) {
        own[output] += "/" + name;
      }
      Arguments arguments = new Arguments(own, Counter.OPTIONS);
      Counter.count(Counter.read(env, arguments), arguments);
      if (arguments.number("--records").isPresent()) {
        env.execute(name);
      } else {
        env.executeAsync(name);
      }
    }
  }
}
