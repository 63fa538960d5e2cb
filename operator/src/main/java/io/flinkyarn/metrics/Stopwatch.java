package io.flinkyarn.metrics;

import io.flinkyarn.api.Refusal;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Times the calls of an interface, and of the interfaces that it hands out. */
record Stopwatch(Object real, Listener listener) implements InvocationHandler {

  /** Hears of each call when it has ended. */
  interface Listener {
    void ended(String call, boolean succeeded, double seconds);
  }

  static <T> T around(Class<T> port, Object real, Listener listener) {
    return port.cast(
        Proxy.newProxyInstance(
            port.getClassLoader(), new Class<?>[] {port}, new Stopwatch(real, listener)));
  }

  @Override
  @SuppressWarnings({
    "FutureReturnValueIgnored",
    "ReferenceEquality"
  }) // The caller has the future; a proxy equals itself alone.
  public @Nullable Object invoke(Object proxy, Method method, Object[] args) throws Throwable {
    if (method.getDeclaringClass() == Object.class) {
      return method.getName().equals("equals") ? proxy == args[0] : method.invoke(real, args);
    }
    long start = System.nanoTime();
    Object result;
    try {
      result = method.invoke(real, args);
    } catch (InvocationTargetException e) {
      ended(method, e.getTargetException() instanceof Refusal, start);
      throw e.getTargetException();
    }
    Class<?> type = method.getReturnType();
    if (type.isInterface() && type.getPackageName().startsWith("io.flinkyarn.")) {
      return around(type, result, listener);
    }
    if (result instanceof CompletableFuture<?> future) {
      future.whenComplete((value, error) -> ended(method, error == null, start));
    } else {
      ended(method, true, start);
    }
    return result;
  }

  private void ended(Method method, boolean succeeded, long start) {
    listener.ended(method.getName(), succeeded, (System.nanoTime() - start) / 1e9);
  }
}
