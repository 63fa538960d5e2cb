package io.flinkyarn.lifecycle.facts;

import io.flinkyarn.api.Failure;
import io.flinkyarn.api.ledger.Program;
import io.soabase.recordbuilder.core.RecordBuilder;
import org.jspecify.annotations.Nullable;

/**
 * What a deployment's launcher has written.
 *
 * @param program present once {@code main} has reached {@code execute()}
 * @param primed a standby has finished warming up
 * @param unheld why a standby cannot hold this program at the gate
 * @param failure what {@code main} threw
 * @param skipped priming could not begin, and so has asked YARN for no TaskManagers
 * @param surplus {@code main} has failed for calling {@code execute()} once too often
 */
@RecordBuilder
public record Reports(
    @Nullable Program program,
    boolean primed,
    @Nullable String unheld,
    @Nullable Failure failure,
    boolean skipped,
    Main main,
    boolean surplus)
    implements ReportsBuilder.With {

  /**
   * How far {@code main} has come. One of several jobs has returned only once they have all
   * finished.
   */
  public enum Main {
    RUNNING,
    RETURNED,
    THREW
  }
}
