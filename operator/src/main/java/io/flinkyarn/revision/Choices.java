package io.flinkyarn.revision;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.flink.FlinkOptions;
import io.flinkyarn.flink.Option;
import java.util.List;
import java.util.Optional;

/**
 * A job's Flink options, and who chose them. What the manifest chose is held to its namespace's
 * policy; the rest comes from those who wrote that policy.
 */
record Choices(FlinkOptions options, FlinkOptions manifest) {

  Optional<Option> get(String name) {
    return options.get(name);
  }

  boolean isManifests(String name) {
    return manifest.has(name);
  }

  boolean flag(String name) throws Refusal {
    Optional<Option> option = get(name);
    return option.isPresent() && option.get().flag();
  }

  /** The elements of a list; none if it is not set. */
  List<Option> list(String name) {
    return get(name).map(Option::elements).orElse(List.of());
  }
}
