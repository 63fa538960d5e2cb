package io.flinkyarn.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One run with all its restarts, or a row of times that got none. */
@RecordBuilder
@RecordBuilder.Options(addClassRetainedGenerated = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
public record ScheduledRun(
    @JsonPropertyDescription("Its time in the schedule.") Instant time,
    @JsonPropertyDescription("The last of several times in a row that got no run.")
        @Nullable Instant through,
    @JsonPropertyDescription(
            "Running, Interrupted, Finished or Failed; for a time without a run, Skipped or"
                + " Missed.")
        Result result,
    @JsonPropertyDescription("YARN's id of its latest application.") @Nullable String applicationId,
    @JsonPropertyDescription("When it began.") @Nullable Instant startTime,
    @JsonPropertyDescription("When it was seen to have ended.") @Nullable Instant endTime,
    @JsonPropertyDescription("Why it did not finish.") @Nullable String message)
    implements ScheduledRunBuilder.With {

  /** What has come of a time. */
  public enum Result {
    @JsonProperty("Running")
    RUNNING,
    /** It was stopped or has failed, and starts again unless another run replaces it. */
    @JsonProperty("Interrupted")
    INTERRUPTED,
    @JsonProperty("Finished")
    FINISHED,
    @JsonProperty("Failed")
    FAILED,
    /** The run before it was still going on. */
    @JsonProperty("Skipped")
    SKIPPED,
    /** It was too late for it. */
    @JsonProperty("Missed")
    MISSED
  }
}
