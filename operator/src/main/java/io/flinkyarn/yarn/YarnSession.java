package io.flinkyarn.yarn;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.reflect.UndeclaredThrowableException;
import java.security.PrivilegedExceptionAction;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.yarn.client.api.YarnClient;
import org.apache.hadoop.yarn.exceptions.YarnException;
import org.jspecify.annotations.Nullable;

/** One user's {@link YarnClient}, started on first use. */
final class YarnSession implements AutoCloseable {
  interface Call<T> {
    T on(YarnClient client) throws YarnException, IOException;
  }

  private final Configuration configuration;
  private final UserGroupInformation user;
  private @Nullable YarnClient client;
  private boolean closed;

  YarnSession(Configuration configuration, UserGroupInformation user) {
    this.configuration = configuration;
    this.user = user;
  }

  /** Whatever the call does not catch itself counts as no answer. */
  <T> T ask(Call<T> call) throws IOException {
    PrivilegedExceptionAction<T> action =
        () -> {
          try {
            return call.on(client());
          } catch (YarnException e) {
            throw new IOException(e.getMessage(), e);
          }
        };
    try {
      return user.doAs(action);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for the ResourceManager");
    } catch (UndeclaredThrowableException e) {
      throw new IOException(String.valueOf(e.getCause()), e);
    } catch (RuntimeException e) {
      throw new IOException(e.toString(), e);
    }
  }

  private synchronized YarnClient client() throws IOException {
    if (closed) {
      throw new IOException("the connection to the ResourceManager has been closed");
    }
    if (client == null) {
      YarnClient started = YarnClient.createYarnClient();
      started.init(configuration);
      started.start();
      client = started;
    }
    return client;
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (client != null) {
      client.stop();
    }
  }
}
