package io.flinkyarn.e2e.adapters;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.contract.StorageContract;
import io.flinkyarn.e2e.SharedSandbox;
import io.flinkyarn.hadoop.cluster.HadoopCluster;
import io.flinkyarn.hadoop.fs.Storage;
import io.flinkyarn.sandbox.Sandbox;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Tag("core")
@ExtendWith(SharedSandbox.class)
class HdfsStorageIT extends StorageContract {
  private final HadoopCluster cluster;

  HdfsStorageIT(Sandbox sandbox) throws IOException {
    cluster = HadoopCluster.open(sandbox.hadoop().confDir());
  }

  @AfterEach
  void close() throws IOException {
    cluster.close();
  }

  @Override
  protected Storage newStorage() {
    return cluster.storage();
  }

  @Override
  protected String unusedPath() {
    return cluster.qualify("/contract/" + UUID.randomUUID());
  }

  @Test
  void aFolderIsPrivateAndItsNewAncestorsAreNot() throws IOException {
    storage.makeFolder(folder + "/state/applications/orders");

    assertThat(permission("/state")).isEqualTo("rwxr-xr-x");
    assertThat(permission("/state/applications")).isEqualTo("rwxr-xr-x");
    assertThat(permission("/state/applications/orders")).isEqualTo("rwx------");
  }

  @Test
  void aFileIsPrivate() throws IOException {
    storage.create(folder + "/order", new byte[] {1});

    assertThat(permission("/order")).isEqualTo("rw-------");
  }

  @Test
  void ofRacingWritersExactlyOneWins() throws Exception {
    List<Callable<Boolean>> writers =
        IntStream.range(0, 8)
            .<Callable<Boolean>>mapToObj(
                i -> () -> storage.create(folder + "/word", new byte[] {(byte) i}))
            .toList();
    ExecutorService threads = Executors.newFixedThreadPool(writers.size());
    List<Future<Boolean>> outcomes = threads.invokeAll(writers);
    threads.shutdown();

    int winner = storage.read(folder + "/word", 1).orElseThrow()[0];
    for (int i = 0; i < outcomes.size(); i++) {
      assertThat(outcomes.get(i).get()).isEqualTo(i == winner);
    }
  }

  private String permission(String below) throws IOException {
    var path = new Path(folder + below);
    return cluster.fileSystem(path).getFileStatus(path).getPermission().toString();
  }
}
