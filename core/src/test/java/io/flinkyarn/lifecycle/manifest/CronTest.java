package io.flinkyarn.lifecycle.manifest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CronTest {
  @Test
  void aKeptAnswerDoesNotOutliveItsMinute() {
    assertThat(Cron.latest("@hourly", Instant.parse("2030-01-01T04:59:59Z")))
        .contains(Instant.parse("2030-01-01T04:00:00Z"));
    assertThat(Cron.latest("@hourly", Instant.parse("2030-01-01T05:00:00Z")))
        .contains(Instant.parse("2030-01-01T05:00:00Z"));
  }

  @Test
  void aMalformedExpressionIsRefusedEveryTime() {
    assertThatIllegalArgumentException().isThrownBy(() -> Cron.comes("often"));
    assertThatIllegalArgumentException().isThrownBy(() -> Cron.comes("often"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          30 2 * * *   | Europe/Berlin       | 2030-03-30T01:30:00Z 2030-03-31T01:00:00Z 2030-04-01T00:30:00Z
          30 2 * * *   | Europe/Berlin       | 2030-10-26T00:30:00Z 2030-10-27T00:30:00Z 2030-10-28T01:30:00Z
          0,30 * * * * | Europe/Berlin       | 2030-03-31T00:30:00Z 2030-03-31T01:00:00Z 2030-03-31T01:30:00Z
          0,30 * * * * | Europe/Berlin       | 2030-10-27T00:00:00Z 2030-10-27T00:30:00Z 2030-10-27T02:00:00Z
          15 2 * * *   | Australia/Lord_Howe | 2030-10-04T15:45:00Z 2030-10-05T15:30:00Z 2030-10-06T15:15:00Z
          @daily       | Asia/Kathmandu      | 2030-01-01T18:15:00Z 2030-01-02T18:15:00Z
          0 6 * * 1-5  | America/New_York    | 2030-03-08T11:00:00Z 2030-03-11T10:00:00Z
          """)
  void eachTimeComesOnceWhenTheClocksChange(String expression, ZoneId zone, String times) {
    List<Instant> all = Stream.of(times.split(" ", -1)).map(Instant::parse).toList();
    for (int i = 1; i < all.size(); i++) {
      for (Instant now = all.get(i - 1); now.isBefore(all.get(i)); now = now.plusSeconds(299)) {
        assertThat(Cron.latest(expression, zone, now))
            .as("the latest at %s", now)
            .contains(all.get(i - 1));
        assertThat(Cron.next(expression, zone, now)).as("the next at %s", now).contains(all.get(i));
      }
    }
  }
}
