package io.flinkyarn.flink;

import com.fasterxml.jackson.databind.JsonNode;
import io.flinkyarn.api.Excerpt;
import io.flinkyarn.lifecycle.facts.JobReport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;

/**
 * A job's entry in {@code /jobs/overview}, the one account of its tasks that Flink does not cache.
 *
 * @param modified when a task last changed its state, or the job ended
 * @param now the JobManager's clock, which for an ended job stands at its end
 */
record JobOverview(
    String id, String name, String state, long modified, long now, int tasks, int tasksUp) {
  private static final int NAME_LIMIT = 200;

  static Optional<JobOverview> find(JsonNode overview, String jobId) {
    if (!overview.path("jobs").isArray()) {
      throw new UncheckedIOException(new IOException("the reply is not Flink's list of jobs"));
    }
    for (JsonNode job : overview.path("jobs")) {
      if (job.path("jid").asText().equals(jobId)) {
        JsonNode tasks = job.path("tasks");
        return Optional.of(
            new JobOverview(
                jobId,
                Excerpt.of(job.path("name").asText(), NAME_LIMIT),
                Excerpt.of(job.path("state").asText(), NAME_LIMIT),
                job.path("last-modification").asLong(),
                job.path("start-time").asLong() + job.path("duration").asLong(),
                tasks.path("total").asInt(),
                tasks.path("running").asInt() + tasks.path("finished").asInt()));
      }
    }
    return Optional.empty();
  }

  boolean ended() {
    return state.equals(JobReport.FINISHED) || state.equals(JobReport.CANCELED) || failed();
  }

  boolean failed() {
    return state.equals(JobReport.FAILED);
  }

  boolean sameAs(JobReport report) {
    return state.equals(report.state())
        && modified == report.modified()
        && tasks == report.tasks()
        && tasksUp == report.tasksUp();
  }
}
