package io.flinkyarn.samples;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/** A partition of {@link Numbers}, and how many of its records have been read. */
final class Partition implements SourceSplit {
  final int id;
  final long offset;

  Partition(int id, long offset) {
    this.id = id;
    this.offset = offset;
  }

  @Override
  public String splitId() {
    return Integer.toString(id);
  }

  static final class ListSerializer implements SimpleVersionedSerializer<List<Partition>> {
    @Override
    public int getVersion() {
      return 1;
    }

    @Override
    public byte[] serialize(List<Partition> partitions) {
      ByteBuffer bytes = ByteBuffer.allocate(partitions.size() * (Integer.BYTES + Long.BYTES));
      partitions.forEach(partition -> bytes.putInt(partition.id).putLong(partition.offset));
      return bytes.array();
    }

    @Override
    public List<Partition> deserialize(int version, byte[] serialized) {
      List<Partition> partitions = new ArrayList<>();
      ByteBuffer bytes = ByteBuffer.wrap(serialized);
      while (bytes.hasRemaining()) {
        partitions.add(new Partition(bytes.getInt(), bytes.getLong()));
      }
      return partitions;
    }
  }

  static final class Serializer implements SimpleVersionedSerializer<Partition> {
    private final ListSerializer list = new ListSerializer();

    @Override
    public int getVersion() {
      return list.getVersion();
    }

    @Override
    public byte[] serialize(Partition partition) {
      return list.serialize(Collections.singletonList(partition));
    }

    @Override
    public Partition deserialize(int version, byte[] serialized) {
      return list.deserialize(version, serialized).get(0);
    }
  }
}
