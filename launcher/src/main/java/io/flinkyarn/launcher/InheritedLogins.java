package io.flinkyarn.launcher;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.lang.reflect.Field;
import java.security.AccessControlContext;
import java.security.AccessController;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executors;
import javax.security.auth.Subject;
import javax.security.auth.kerberos.KerberosPrincipal;
import org.apache.flink.util.concurrent.ExecutorThreadFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves the threads that inherited a throwaway login to {@linkplain LoginUser the process's own}.
 *
 * <p>Flink hands new tokens to the login of whichever I/O thread fetched them. If a few fetches in
 * a row run on such threads, the process's own tokens expire and checkpoints fail. Java has no
 * public way to change what a thread inherited.
 */
final class InheritedLogins {
  private static final Logger LOG = LoggerFactory.getLogger(InheritedLogins.class);
  private static final long PERIOD_MILLIS = 250;

  private final Field inherited;
  private final AccessControlContext own;
  // A copy, since a login has none while it is being renewed.
  private final Set<KerberosPrincipal> ownPrincipals;

  private InheritedLogins(
      Field inherited, AccessControlContext own, Set<KerberosPrincipal> ownPrincipals) {
    this.inherited = inherited;
    this.own = own;
    this.ownPrincipals = ownPrincipals;
  }

  /** Takes the caller's login for the process's own. Empty without Kerberos. */
  static Optional<InheritedLogins> ofCaller() {
    try {
      AccessControlContext own = AccessController.getContext();
      Set<KerberosPrincipal> principals = principals(Subject.getSubject(own));
      if (principals.isEmpty()) {
        return Optional.empty();
      }
      Field inherited = Thread.class.getDeclaredField("inheritedAccessControlContext");
      inherited.setAccessible(true);
      return Optional.of(new InheritedLogins(inherited, own, principals));
    } catch (NoSuchFieldException | RuntimeException e) {
      LOG.info("This JVM does not show which login a thread inherited: {}", e.toString());
      return Optional.empty();
    }
  }

  /** Flink's first fetch may come after {@code main} starts, and again with each leadership. */
  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the process ends.
  void keepReplacing() {
    replace();
    Executors.newSingleThreadScheduledExecutor(new ExecutorThreadFactory("flinkyarn-logins"))
        .scheduleWithFixedDelay(this::replace, PERIOD_MILLIS, PERIOD_MILLIS, MILLISECONDS);
  }

  /** A login of another principal is the job's own business, and stays. */
  void replace() {
    for (Thread thread : threads()) {
      try {
        AccessControlContext context = (AccessControlContext) inherited.get(thread);
        if (context != null && isThrowaway(Subject.getSubject(context))) {
          inherited.set(thread, own);
          LOG.info("{} had inherited a throwaway login", thread.getName());
        }
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // Hadoop too tells logins apart by identity.
  private boolean isThrowaway(@Nullable Subject login) {
    return login != Subject.getSubject(own) && principals(login).equals(ownPrincipals);
  }

  private static Set<KerberosPrincipal> principals(@Nullable Subject subject) {
    return subject == null
        ? Collections.emptySet()
        : subject.getPrincipals(KerberosPrincipal.class);
  }

  /** Unlike {@link Thread#getAllStackTraces}, this does not pause the JVM. */
  private static List<Thread> threads() {
    ThreadGroup root = Thread.currentThread().getThreadGroup();
    while (root.getParent() != null) {
      root = root.getParent();
    }
    Thread[] threads = new Thread[2 * root.activeCount()];
    return Arrays.asList(threads).subList(0, root.enumerate(threads));
  }
}
