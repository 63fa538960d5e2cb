package io.flinkyarn.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How hard a job works. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record LoadStatus(
    @JsonPropertyDescription("When it was measured.") Instant time,
    @JsonPropertyDescription("The start of the name of the vertex whose tasks are busiest.")
        String busiestVertex,
    @JsonPropertyDescription("How much of their time those tasks are busy, in percent.") int busy,
    @JsonPropertyDescription(
            "How much of their time the tasks of the most backpressured vertex wait for those that"
                + " follow, in percent.")
        int backpressure,
    @JsonPropertyDescription("The records that wait at its sources, where they tell.")
        @Nullable Long sourceLag) {}
