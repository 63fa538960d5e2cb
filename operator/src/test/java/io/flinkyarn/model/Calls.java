package io.flinkyarn.model;

import java.io.IOException;

/** Every call across a boundary passes here, where a test can lose it or its reply, or crash. */
public final class Calls {
  /** Whatever a hook throws reaches the caller. */
  public interface Hook {
    void at(String call, String target) throws IOException;
  }

  interface Body<T> {
    T run() throws IOException;
  }

  public Hook before = (call, target) -> {};
  public Hook after = (call, target) -> {};

  <T> T make(String call, String target, Body<T> body) throws IOException {
    before.at(call, target);
    T result = body.run();
    after.at(call, target);
    return result;
  }
}
