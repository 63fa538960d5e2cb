package io.flinkyarn.sandbox;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toMap;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the sample job committed and traced, and whether that is what one unbroken job would. */
public record CounterOutput(List<Line> lines, List<Span> traces) {
  public record Line(
      int partition, long sequence, long count, String jobId, long time, String label) {
    public static Line parse(String text) {
      String[] field = text.split(" ", 6);
      return new Line(
          Integer.parseInt(field[0]),
          Long.parseLong(field[1]),
          Long.parseLong(field[2]),
          field[3],
          Long.parseLong(field[4]),
          field[5]);
    }
  }

  /** The times of a first and a last record, in epoch milliseconds. */
  public record Span(long first, long last, String jobId, String label) {
    static Span parse(String text) {
      String[] field = text.split(" ", 4);
      return new Span(Long.parseLong(field[0]), Long.parseLong(field[1]), field[2], field[3]);
    }

    private Span union(Span other) {
      return new Span(Math.min(first, other.first), Math.max(last, other.last), jobId, label);
    }
  }

  /** One span for each job that processed a record, committed or not; the earliest first. */
  public List<Span> jobs() {
    Stream<Span> committed =
        lines.stream().map(line -> new Span(line.time, line.time, line.jobId, line.label));
    return Stream.concat(committed, traces.stream())
        .collect(toMap(Span::jobId, span -> span, Span::union))
        .values()
        .stream()
        .sorted(comparingLong(Span::first))
        .toList();
  }

  /** From each job's last record to its successor's first. */
  public List<Duration> downtimes() {
    List<Span> jobs = jobs();
    return IntStream.range(1, jobs.size())
        .mapToObj(i -> Duration.ofMillis(jobs.get(i).first - jobs.get(i - 1).last))
        .toList();
  }

  /** The first fault of each partition, and each overlap of two jobs. */
  public List<String> problems() {
    List<String> problems = new ArrayList<>();
    if (lines.isEmpty()) {
      problems.add("no record was committed");
    }
    lines.stream()
        .sorted(comparingLong(Line::sequence))
        .collect(groupingBy(Line::partition, TreeMap::new, toList()))
        .values()
        .forEach(partition -> faults(partition).limit(1).forEach(problems::add));
    List<Span> jobs = jobs();
    for (int i = 1; i < jobs.size(); i++) {
      Span before = jobs.get(i - 1);
      Span after = jobs.get(i);
      if (after.first < before.last) {
        problems.add(
            "jobs %s and %s overlapped for %d ms"
                .formatted(
                    before.jobId, after.jobId, Math.min(before.last, after.last) - after.first));
      }
    }
    return problems;
  }

  private static Stream<String> faults(List<Line> partition) {
    return IntStream.range(0, partition.size())
        .boxed()
        .mapMulti(
            (index, faults) -> {
              Line line = partition.get(index);
              long expected = index + 1L;
              String record = "partition " + line.partition + ": record ";
              if (line.sequence > expected) {
                faults.accept(record + expected + " is missing");
              } else if (line.sequence < expected) {
                faults.accept(record + line.sequence + " is repeated");
              } else if (line.count != expected) {
                faults.accept(record + expected + " was counted as " + line.count);
              }
            });
  }

  /** Throws unless there is output, with no gap, no repeat, no wrong count and no overlap. */
  public CounterOutput verify() {
    List<String> problems = problems();
    if (!problems.isEmpty()) {
      throw new AssertionError("The job's output is wrong:\n  " + String.join("\n  ", problems));
    }
    return this;
  }

  @Override
  public String toString() {
    return lines.size() + " records from " + jobs();
  }
}
