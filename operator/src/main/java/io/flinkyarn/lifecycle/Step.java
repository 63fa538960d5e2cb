package io.flinkyarn.lifecycle;

import io.flinkyarn.api.ledger.Ledger;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What to do next for one resource. */
public sealed interface Step {
  @SuppressWarnings("ClassInitializationDeadlock") // Wait is only ever reached through this field.
  Step WAIT = new Wait();

  /** Nothing, until something changes or time passes. */
  record Wait() implements Step {}

  /** Start an effect. */
  record Perform(Effect<?> effect) implements Step {}

  /** Write a new ledger to status under the optimistic lock, and then tell of it. */
  record Commit(Ledger ledger, List<Notice> notices) implements Step {
    static Commit of(Ledger ledger, Notice... notices) {
      return new Commit(ledger, List.of(notices));
    }

    Commit and(Notice notice) {
      return then(ledger -> of(ledger, notice));
    }

    /** This change followed by another. */
    Commit then(Function<Ledger, Commit> change) {
      Commit later = change.apply(ledger);
      return new Commit(
          later.ledger, Stream.concat(notices.stream(), later.notices.stream()).toList());
    }
  }

  /** Remove the finalizer. */
  record Release(Notice notice) implements Step {}

  /** This step, unless it is to wait. */
  default Step or(Supplier<Step> other) {
    return this instanceof Wait ? other.get() : this;
  }
}
