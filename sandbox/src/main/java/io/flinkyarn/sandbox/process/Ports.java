package io.flinkyarn.sandbox.process;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** Free ports on loopback. */
public final class Ports {

  /**
   * Below the kernel's own range, from which a connection could take one before its server has
   * started.
   */
  private static final int FIRST = 20_000;

  private static final int COUNT = 12_000;

  private static final AtomicInteger NEXT = new AtomicInteger(new Random().nextInt(COUNT));

  private Ports() {}

  /** One that this JVM has not given out lately. */
  public static int free() throws IOException {
    for (int tries = 0; tries < COUNT; tries++) {
      try (var socket =
          new ServerSocket(
              FIRST + NEXT.getAndIncrement() % COUNT, 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (java.net.BindException taken) {
        // The next may be free.
      }
    }
    throw new SandboxException("No port is free from " + FIRST + " to " + (FIRST + COUNT));
  }

  public static boolean answers(InetSocketAddress address) {
    try (var socket = new java.net.Socket()) {
      socket.connect(address, 500);
      return true;
    } catch (IOException closed) {
      return false;
    }
  }
}
