package io.flinkyarn.lifecycle.facts;

import io.flinkyarn.api.FlinkApplicationStatus;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A JobManager's answer.
 *
 * @param taskManagers how many have registered
 * @param job the job that was asked about, if this JobManager has it. Where it was asked about as a
 *     whole, a job that stands for it and never ends
 * @param jobs where it was asked about as a whole, its real jobs
 */
@RecordBuilder
public record JobManagerReport(
    int taskManagers,
    @Nullable JobReport job,
    FlinkApplicationStatus.Slots slots,
    List<JobReport> jobs)
    implements JobManagerReportBuilder.With {

  /** Of one whose TaskManagers have a free slot each. */
  public JobManagerReport(int taskManagers, @Nullable JobReport job) {
    this(
        taskManagers, job, new FlinkApplicationStatus.Slots(taskManagers, taskManagers), List.of());
  }
}
