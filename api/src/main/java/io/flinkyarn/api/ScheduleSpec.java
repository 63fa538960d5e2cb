package io.flinkyarn.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** When a batch job runs. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record ScheduleSpec(
    @JsonPropertyDescription("A cron expression of five fields, such as \"30 2 * * *\".")
        @Required
        @Size(min = 1, max = 255)
        String cron,
    @JsonPropertyDescription("The expression's time zone, such as Europe/Berlin. By default UTC.")
        @Size(min = 1, max = 64)
        @Nullable String timeZone,
    @JsonPropertyDescription(
            "What becomes of a time that comes while the last run goes on: it waits for that run"
                + " (the default), it is skipped, or it replaces that run.")
        @Nullable Overlap overlap,
    @JsonPropertyDescription(
            "Which of the times that have passed without a run are made up for: the latest (the"
                + " default), or all in their order.")
        @Nullable CatchUp catchUp,
    @JsonPropertyDescription(
            "A time that is longer ago than this gets no run. By default there is no such limit.")
        @Size(max = 32)
        @ValidationRule(value = Durations.RULE, message = Durations.ADVICE)
        @Nullable String startWithin,
    @JsonPropertyDescription("How many runs status lists. By default 10.") @Min(1) @Max(50)
        @Nullable Integer keep) {

  /** What becomes of a time that comes during a run. */
  public enum Overlap {
    @JsonProperty("wait")
    WAIT,
    @JsonProperty("skip")
    SKIP,
    @JsonProperty("replace")
    REPLACE
  }

  /** Which of several times that have passed get a run. */
  public enum CatchUp {
    @JsonProperty("latest")
    LATEST,
    @JsonProperty("all")
    ALL
  }
}
