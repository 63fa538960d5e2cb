package io.flinkyarn.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What has come of a schedule. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record ScheduleStatus(
    @JsonPropertyDescription(
            "The next time to get a run. It is in the past while that run has to wait.")
        @Nullable Instant next,
    @JsonPropertyDescription("The latest runs, and the times that got none, newest first.")
        @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<ScheduledRun> runs) {}
