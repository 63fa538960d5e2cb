package io.flinkyarn.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.security.AccessController;
import java.security.PrivilegedAction;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadPoolExecutor;
import javax.security.auth.Subject;
import javax.security.auth.kerberos.KerberosPrincipal;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

@SuppressWarnings("removal")
class InheritedLoginsTest {
  private final Subject own = login("orders@EXAMPLE.COM");
  private final List<ExecutorService> threads = new ArrayList<>();

  @AfterEach
  void endThreads() {
    threads.forEach(ExecutorService::shutdownNow);
  }

  @Test
  void onlyAnotherLoginOfTheSamePrincipalIsReplaced() throws Exception {
    Subject throwaway = login("orders@EXAMPLE.COM");
    Subject stranger = login("billing@EXAMPLE.COM");
    ExecutorService astray = threadStartedAs(throwaway);
    ExecutorService foreign = threadStartedAs(stranger);
    ExecutorService plain = threadStartedAs(null);
    assertThat(loginOn(astray)).isSameAs(throwaway);

    as(own, InheritedLogins::ofCaller).get().replace();

    assertThat(loginOn(astray)).isSameAs(own);
    assertThat(loginOn(foreign)).isSameAs(stranger);
    assertThat(loginOn(plain)).isNull();
  }

  @Test
  void aFetchOnSuchAThreadKeepsItsLogin() throws Exception {
    Subject throwaway = login("orders@EXAMPLE.COM");
    InheritedLogins logins = as(own, InheritedLogins::ofCaller).get();
    PrivilegedAction<Subject> fetch =
        () -> {
          logins.replace();
          return current();
        };

    assertThat(threadStartedAs(throwaway).submit(() -> as(throwaway, fetch)).get())
        .isSameAs(throwaway);
  }

  @Test
  void withoutKerberosThereIsNothingToDo() {
    assertThat(as(new Subject(), InheritedLogins::ofCaller)).isEmpty();
    assertThat(InheritedLogins.ofCaller()).isEmpty();
  }

  private ExecutorService threadStartedAs(Subject subject) {
    ThreadPoolExecutor thread = (ThreadPoolExecutor) Executors.newFixedThreadPool(1);
    threads.add(thread);
    as(subject, thread::prestartCoreThread);
    return thread;
  }

  private static Subject loginOn(ExecutorService thread) throws Exception {
    return thread.submit(InheritedLoginsTest::current).get();
  }

  private static Subject current() {
    return Subject.getSubject(AccessController.getContext());
  }

  private static <T> T as(Subject subject, PrivilegedAction<T> action) {
    return Subject.doAs(subject, action);
  }

  private static Subject login(String principal) {
    Subject subject = new Subject();
    subject.getPrincipals().add(new KerberosPrincipal(principal));
    return subject;
  }
}
