package io.flinkyarn.samples.faults;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel.MapMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.java.tuple.Tuple2;

/** Takes a megabyte with each record, as private mappings, which no limit of the JVM covers. */
final class MemoryHog implements MapFunction<Tuple2<Integer, Long>, Tuple2<Integer, Long>> {
  private static final long serialVersionUID = 1;
  private static final int MEGABYTE = 1 << 20;
  private static final int PAGE = 4096;

  private final int megabytes;
  private final List<ByteBuffer> held = new ArrayList<>();

  MemoryHog(int megabytes) {
    this.megabytes = megabytes;
  }

  @Override
  public Tuple2<Integer, Long> map(Tuple2<Integer, Long> record) throws IOException {
    if (held.size() < megabytes) {
      Path backing = Files.createTempFile("hog", null);
      try (RandomAccessFile file = new RandomAccessFile(backing.toFile(), "rw")) {
        Files.delete(backing);
        file.setLength(MEGABYTE);
        ByteBuffer memory = file.getChannel().map(MapMode.PRIVATE, 0, MEGABYTE);
        for (int at = 0; at < MEGABYTE; at += PAGE) {
          memory.put(at, (byte) 1);
        }
        held.add(memory);
      }
    }
    return record;
  }
}
