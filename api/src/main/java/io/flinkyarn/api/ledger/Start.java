package io.flinkyarn.api.ledger;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a deployment starts from.
 *
 * @param allowNonRestoredState state of operators that the job lacks is dropped
 * @param nonce the {@code savepointRedeployNonce} that a seeded start answers
 * @param acceptedChanges the manifest's {@code job.acceptedStateChanges}
 * @param scheduledFor the time in the schedule whose run it belongs to
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Start(
    Kind kind,
    RestorePoint state,
    boolean allowNonRestoredState,
    @Nullable Long nonce,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<String> acceptedChanges,
    @Nullable Instant scheduledFor) {

  /** Among the accepted changes, it stands for all. */
  public static final String ANY_CHANGE = "*";

  /** One that accepts no change of what its state means. */
  public Start(Kind kind, RestorePoint state, boolean allowNonRestoredState, @Nullable Long nonce) {
    this(kind, state, allowNonRestoredState, nonce, List.of());
  }

  /** One that belongs to no scheduled run. */
  public Start(
      Kind kind,
      RestorePoint state,
      boolean allowNonRestoredState,
      @Nullable Long nonce,
      List<String> acceptedChanges) {
    this(kind, state, allowNonRestoredState, nonce, acceptedChanges, null);
  }

  public Start withScheduledFor(@Nullable Instant time) {
    return new Start(kind, state, allowNonRestoredState, nonce, acceptedChanges, time);
  }

  /** Where the state comes from. */
  public enum Kind {
    /** From the deployments before it. */
    CARRIED,
    /** From nowhere, as {@code stateless} asks. */
    FRESH,
    /** From the manifest's initial savepoint, if it names one. */
    SEEDED
  }
}
