package io.flinkyarn.sandbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkyarn.sandbox.CounterOutput.Line;
import io.flinkyarn.sandbox.CounterOutput.Span;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CounterOutputTest {
  @Test
  void acceptsAnUnbrokenHandoverInAnyOrderAndMeasuresItsDowntime() {
    CounterOutput output =
        output("0 3 3 b 900 v 2; 1 1 1 a 105 v1; 0 1 1 a 100 v1; 0 2 2 a 110 v1", "100 150 a v1");

    assertThat(output.problems()).isEmpty();
    assertThat(output.jobs()).extracting(Span::label).containsExactly("v1", "v 2");
    assertThat(output.downtimes()).containsExactly(Duration.ofMillis(750));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 1 1 a 1 x; 0 3 3 a 2 x              | partition 0: record 2 is missing
          0 1 1 a 1 x; 5 2 2 a 2 x              | partition 5: record 1 is missing
          0 1 1 a 1 x; 0 2 2 a 2 x; 0 2 2 b 3 x | partition 0: record 2 is repeated
          0 1 1 a 1 x; 0 1 1 b 2 x              | partition 0: record 1 is repeated
          0 1 1 a 1 x; 0 2 1 b 2 x              | partition 0: record 2 was counted as 1
          0 1 1 a 1 x; 0 2 2 a 9 x; 1 1 1 b 5 x; 1 2 2 b 7 x | jobs a and b overlapped for 2 ms
          """)
  void namesTheFault(String lines, String problem) {
    assertThat(output(lines).problems()).containsExactly(problem);
    assertThatThrownBy(output(lines)::verify).hasMessageContaining(problem);
  }

  @Test
  void seesAnOverlapThatWasNeverCommitted() {
    CounterOutput output = output("0 1 1 a 100 x; 0 2 2 b 200 x; 0 3 3 b 300 x", "100 250 a x");

    assertThat(output.problems()).containsExactly("jobs a and b overlapped for 50 ms");
  }

  @Test
  void noOutputProvesNothing() {
    assertThat(new CounterOutput(List.of(), List.of()).problems())
        .containsExactly("no record was committed");
  }

  private static CounterOutput output(String lines, String... traces) {
    return new CounterOutput(
        Stream.of(lines.split("; ")).map(Line::parse).toList(),
        Stream.of(traces).map(Span::parse).toList());
  }
}
