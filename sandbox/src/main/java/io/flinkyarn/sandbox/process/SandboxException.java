package io.flinkyarn.sandbox.process;

import java.io.IOException;

/** A failure whose message tells the user all there is to know, with no need for a stack trace. */
public final class SandboxException extends IOException {
  private static final long serialVersionUID = 1;

  public SandboxException(String message) {
    super(message);
  }

  public SandboxException(String message, Throwable cause) {
    super(message, cause);
  }
}
