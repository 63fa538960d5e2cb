package io.flinkyarn.api.ledger;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.flinkyarn.api.ScheduledRun;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How far a resource has come in its schedule.
 *
 * @param times identifies the expression and its time zone
 * @param doneThrough no time up to this one is to get a run any more
 * @param restartNonce the value that asks for no further run
 * @param runs newest first
 */
@RecordBuilder
@RecordBuilder.Options(addClassRetainedGenerated = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Timetable(
    String times, Instant doneThrough, @Nullable Long restartNonce, List<ScheduledRun> runs)
    implements TimetableBuilder.With {

  /** The newest entry of a run that began. */
  public Optional<ScheduledRun> lastRun() {
    return runs.stream().filter(run -> run.startTime() != null).findFirst();
  }
}
