package io.flinkyarn.launcher;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import org.apache.flink.client.program.ProgramInvocationException;

/** The job's own {@code main}, found by the rules that Flink applies to an entry class. */
final class UserMain {
  private final Method main;

  private UserMain(Method main) {
    this.main = main;
  }

  static UserMain find(String className, ClassLoader loader) throws ProgramInvocationException {
    String subject = "job.entryClass " + className;
    try {
      Class<?> entry = Class.forName(className, false, loader);
      if (!Modifier.isPublic(entry.getModifiers())) {
        throw new ProgramInvocationException(subject + " is not public; make it public");
      }
      Method main = entry.getMethod("main", String[].class);
      if (!Modifier.isStatic(main.getModifiers())) {
        throw new ProgramInvocationException(
            subject + " has a main that is not static; make it static");
      }
      return new UserMain(main);
    } catch (ClassNotFoundException e) {
      throw new ProgramInvocationException(
          subject + " was not found in the job's jar; check the name and job.jarURI");
    } catch (NoSuchMethodException e) {
      throw new ProgramInvocationException(
          subject + " has no public static main(String[]); name the class that has one");
    } catch (LinkageError e) {
      throw new ProgramInvocationException(subject + " cannot be loaded: " + e, e);
    }
  }

  /** Throws whatever {@code main} throws, as it is. */
  void run(String[] args) throws Throwable {
    try {
      main.invoke(null, (Object) args);
    } catch (InvocationTargetException e) {
      throw e.getTargetException();
    }
  }
}
