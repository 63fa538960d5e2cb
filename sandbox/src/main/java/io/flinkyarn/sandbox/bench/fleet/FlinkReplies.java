package io.flinkyarn.sandbox.bench.fleet;

import static java.util.stream.Collectors.joining;

import java.util.stream.Stream;

/** Replies of Flink 2.3's REST API, in their real shape and size. */
final class FlinkReplies {
  static final String CLUSTER =
      """
      {"taskmanagers":1,"slots-total":1,"slots-available":0,"jobs-running":1,"jobs-finished":0,\
      "jobs-cancelled":0,"jobs-failed":0,"flink-version":"2.3.0","flink-commit":"c0f8d1a"}\
      """;
  static final String WEB_CONFIG =
      """
      {"refresh-interval":3000,"timezone-name":"Coordinated Universal Time","timezone-offset":0,\
      "flink-version":"2.3.0"}\
      """;
  static final String NO_EXCEPTIONS = "{\"exceptionHistory\":{\"entries\":[],\"truncated\":false}}";

  /** Flink keeps this many checkpoints in its history. */
  private static final int HISTORY = 10;

  private static final String SUMMARY =
      Stream.of(
              "checkpointed_size",
              "state_size",
              "end_to_end_duration",
              "alignment_buffered",
              "processed_data",
              "persisted_data")
          .map(
              name ->
                  '"'
                      + name
                      + "\":{\"min\":2015,\"max\":3195,\"avg\":2713,\"p50\":2822.5,\"p90\":3195.0,\"p95\":3195.0,\"p99\":3195.0,\"p999\":3195.0}")
          .collect(joining(",", "{", "}"));

  private FlinkReplies() {}

  // These two are asked for all the time, and String.format would cost more than the operator does.

  static String jobs(String jobId, String state, long started, long modified, long now) {
    int running = state.equals("RUNNING") ? 2 : 0;
    return "{\"jobs\":[{\"jid\":\""
        + jobId
        + "\",\"name\":\"counter\",\"jobType\":\"STREAMING\",\"start-time\":"
        + started
        + ",\"end-time\":"
        + (running > 0 ? -1 : modified)
        + ",\"duration\":"
        + ((running > 0 ? now : modified) - started)
        + ",\"state\":\""
        + state
        + "\",\"last-modification\":"
        + modified
        + ",\"tasks\":{\"total\":2,\"running\":"
        + running
        + ",\"finished\":"
        + (state.equals("FINISHED") ? 2 : 0)
        + ",\"canceled\":"
        + (state.equals("CANCELED") ? 2 : 0)
        + ",\"canceling\":0,\"created\":0,\"scheduled\":0,\"deploying\":0,\"reconciling\":0,\"initializing\":0,\"failed\":0}}]}";
  }

  static String checkpoints(long count, String latest, String savepoint) {
    return "{\"counts\":{\"restored\":0,\"total\":"
        + count
        + ",\"in_progress\":0,\"completed\":"
        + count
        + ",\"failed\":0},\"summary\":"
        + SUMMARY
        + ",\"latest\":{\"completed\":"
        + latest
        + ",\"savepoint\":"
        + savepoint
        + ",\"failed\":null,\"restored\":null},\"history\":["
        + (latest + ",").repeat(HISTORY - 1)
        + latest
        + "]}";
  }

  static String snapshot(long id, long time, String path, boolean ofStop) {
    return "{\"className\":\"completed\",\"id\":"
        + id
        + ",\"status\":\"COMPLETED\",\"is_savepoint\":"
        + ofStop
        + ",\"trigger_timestamp\":"
        + time
        + ",\"latest_ack_timestamp\":"
        + time
        + ",\"checkpointed_size\":3195,\"state_size\":3195,\"end_to_end_duration\":528,\"alignment_buffered\":0,"
        + "\"processed_data\":0,\"persisted_data\":0,\"num_subtasks\":2,\"num_acknowledged_subtasks\":2,\"checkpoint_type\":\""
        + (ofStop ? "SYNC_SAVEPOINT" : "CHECKPOINT")
        + "\",\"tasks\":{},\"external_path\":\""
        + path
        + "\",\"discarded\":false}";
  }
}
