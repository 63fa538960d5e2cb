package io.flinkyarn.controller;

import io.flinkyarn.lifecycle.facts.Remains;
import io.flinkyarn.yarn.Storage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds complete checkpoints and savepoints in storage, by the header of their metadata file. */
final class Snapshots {
  private static final int MAGIC = 0x4960672d;

  /** The magic number, the format's version and the checkpoint's id. */
  private static final int HEADER_BYTES = Integer.BYTES + Integer.BYTES + Long.BYTES;

  private final Storage storage;

  Snapshots(Storage storage) {
    this.storage = storage;
  }

  /**
   * The snapshot in a folder, if it is complete. Flink writes {@code _metadata} last, by a rename.
   */
  Optional<Remains.Saved> at(String folder) throws IOException {
    return storage
        .read(folder + "/_metadata", HEADER_BYTES)
        .map(ByteBuffer::wrap)
        .filter(header -> header.remaining() == HEADER_BYTES && header.getInt(0) == MAGIC)
        .map(header -> new Remains.Saved(header.getLong(2 * Integer.BYTES), folder));
  }

  /** The complete snapshot with the highest id among these entries. */
  Optional<Remains.Saved> newest(List<Storage.Entry> entries) throws IOException {
    return complete(entries).stream().max(Comparator.comparingLong(Remains.Saved::id));
  }

  /** The one that was completed last, for a folder that runs with unrelated ids may have shared. */
  Optional<Remains.Saved> latest(List<Storage.Entry> entries) throws IOException {
    Map<Remains.Saved, Long> times = new HashMap<>();
    for (Remains.Saved snapshot : complete(entries)) {
      storage
          .stat(snapshot.path() + "/_metadata")
          .ifPresent(file -> times.put(snapshot, file.modified()));
    }
    return times.keySet().stream()
        .max(
            Comparator.<Remains.Saved, Long>comparing(times::get)
                .thenComparingLong(Remains.Saved::id));
  }

  private List<Remains.Saved> complete(List<Storage.Entry> entries) throws IOException {
    List<Remains.Saved> complete = new ArrayList<>();
    for (Storage.Entry entry : entries) {
      if (entry.folder()
          && (entry.name().startsWith("chk-") || entry.name().startsWith("savepoint-"))) {
        at(entry.path()).ifPresent(complete::add);
      }
    }
    return complete;
  }
}
