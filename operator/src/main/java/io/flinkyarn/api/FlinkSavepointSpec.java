package io.flinkyarn.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** Which savepoint is meant. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
    value = "self == oldSelf",
    message = "a FlinkSavepoint cannot be changed; apply one with a new name")
public record FlinkSavepointSpec(
    @JsonPropertyDescription("The FlinkApplication in this namespace.")
        @Required
        @Size(min = 1, max = 253)
        String application,
    @JsonPropertyDescription(
            "A savepoint that exists already. With it the resource is only a record, and no"
                + " savepoint is taken.")
        @Size(min = 1, max = 4096)
        @Nullable String path) {}
