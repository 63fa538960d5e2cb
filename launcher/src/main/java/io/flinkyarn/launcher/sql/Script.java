package io.flinkyarn.launcher.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.StatementSet;
import org.apache.flink.table.api.TableEnvironment;

/** The main class of a SQL job. It runs the script in the job's jar, whose INSERTs make one job. */
public final class Script {

  private static final String RESOURCE = "flinkyarn-script.sql";
  private static final String VALUE = "('(?:[^']|'')*+'|[^'\\s=]+)";
  private static final String SET = "SET\\s+" + VALUE + "\\s*=\\s*" + VALUE;

  /** These would start a job of their own, at every deploy. */
  private static final String QUERY =
      "(\\(|(SELECT|WITH|VALUES|TABLE|UPDATE|DELETE|ANALYZE|EXECUTE)\\b).*|(CREATE|REPLACE)\\s+(OR\\s+REPLACE\\s+)?TABLE\\b.*\\bAS\\s*\\(?\\s*SELECT\\b.*";

  private final Map<String, String> environment;

  Script(Map<String, String> environment) {
    this.environment = environment;
  }

  public static void main(String[] args) throws IOException, ScriptException {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try (InputStream in =
        requireNonNull(
            Thread.currentThread().getContextClassLoader().getResourceAsStream(RESOURCE))) {
      org.apache.flink.util.IOUtils.copyBytes(in, text, false);
    }
    new Script(System.getenv()).run(Splitter.split(new String(text.toByteArray(), UTF_8)));
  }

  private void run(List<Statement> statements) throws ScriptException {
    // Some options, such as the runtime mode, count only when the environment is made.
    Configuration first = new Configuration();
    int next = 0;
    while (next < statements.size() && set(statements.get(next), first::setString)) {
      next++;
    }
    TableEnvironment tables = TableEnvironment.create(first);
    StatementSet job = tables.createStatementSet();
    List<Statement> inserts = new ArrayList<>();
    for (Statement statement : statements.subList(next, statements.size())) {
      if (statement.against("INSERT\\b.*").matches()) {
        attempt(statement, () -> job.addInsertSql(statement.sql(environment)));
        inserts.add(statement);
      } else if (statement.against(QUERY).matches()) {
        throw new ScriptException(
            statement.line(),
            "only INSERT may move data, as nobody reads a result; use INSERT INTO, or CREATE VIEW");
      } else if (!set(statement, (key, value) -> tables.getConfig().set(key, value))) {
        attempt(statement, () -> tables.executeSql(statement.sql(environment)));
      }
    }
    if (inserts.isEmpty()) {
      throw new IllegalArgumentException("the SQL script has no INSERT, so there is no job to run");
    }
    try {
      job.execute();
    } catch (RuntimeException e) {
      // A sink is looked at only when the job is planned. Planning each by itself shows whose it
      // was.
      for (Statement insert : inserts) {
        attempt(insert, () -> tables.explainSql(insert.sql(environment)));
      }
      throw e;
    }
  }

  /** Returns whether it is a SET, which only Flink's SQL client knows. */
  private boolean set(Statement statement, BiConsumer<String, String> options)
      throws ScriptException {
    Matcher set = statement.against(SET);
    if (set.matches()) {
      attempt(
          statement,
          () ->
              options.accept(
                  settable(Statement.literal(set.group(1), environment)),
                  Statement.literal(set.group(2), environment)));
      return true;
    }
    return false;
  }

  /** The gate decides what a job starts from, and would pass such an option over in silence. */
  static String settable(String option) {
    if (option.trim().matches("execution\\.(savepoint|state-recovery)\\.path")) {
      throw new IllegalArgumentException(
          option + " would rewind the job at every start; use job.initialSavepointPath");
    }
    return option;
  }

  private static void attempt(Statement statement, Runnable step) throws ScriptException {
    try {
      step.run();
    } catch (RuntimeException | LinkageError e) {
      throw ScriptException.of(statement, e);
    }
  }
}
