package io.flinkyarn.model;

import java.util.List;

/** What a snapshot holds: all that its parent does, and what its job processed since. */
public final class State {
  private final State parent;
  private final Job author;
  final long id;

  /** It has the state of the operator that {@link Behaviour#EXTRA_STATE} adds. */
  public final boolean extra;

  /** The files outside its own folder that it cannot be restored without. */
  List<String> files = List.of();

  State(State parent, Job author, long id, boolean extra) {
    this.parent = parent;
    this.author = author;
    this.id = id;
    this.extra = extra;
  }

  /** Null for a savepoint from outside. */
  public Job author() {
    return author;
  }

  /** Whether it is that state or descends from it. */
  public boolean holds(State other) {
    State state = this;
    while (state != null && state.id > other.id) {
      state = state.parent;
    }
    return other.equals(state);
  }

  /** Whether the same job took it later. It holds the other, unless Flink went back in between. */
  public boolean follows(State other) {
    return author != null && author.equals(other.author) && id > other.id;
  }

  @Override
  public String toString() {
    return "snapshot " + id + " of " + (author == null ? "an earlier job" : author);
  }
}
