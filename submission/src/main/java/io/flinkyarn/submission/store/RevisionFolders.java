package io.flinkyarn.submission.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.flinkyarn.api.Digest;
import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.hadoop.cluster.HadoopCluster;
import io.flinkyarn.hadoop.fs.HadoopStorage;
import io.flinkyarn.hadoop.fs.Storage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;

/**
 * Writes and reads the folders of revisions. Each holds a {@link RevisionDescriptor} and the job's
 * files.
 */
public record RevisionFolders(HadoopCluster hadoop) {

  private static final String DESCRIPTOR = "/revision.json";
  private static final Pattern ID = Pattern.compile("([0-9]{1,9})-[0-9a-f]+");
  private static final int LARGEST_DESCRIPTOR = 32 * 1024 * 1024;
  private static final FsPermission PRIVATE = new FsPermission("700");
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  /** Returns the revision's id. The copies are by their names in its folder. */
  public String write(
      StatePaths statePaths,
      int number,
      RevisionDescriptor descriptor,
      Map<String, java.nio.file.Path> copies)
      throws IOException {
    String json = JSON.writerWithDefaultPrettyPrinter().writeValueAsString(descriptor);
    String id = number + "-" + Digest.of(json);
    String folder = statePaths.revisions() + "/" + id;
    FileSystem fileSystem = hadoop.fileSystem(new Path(folder));
    makeHome(fileSystem, new Path(statePaths.path()));
    if (hadoop.storage().stat(folder).isPresent()) {
      if (isWhole(folder, id, descriptor)) {
        return id;
      }
      hadoop.storage().delete(folder);
    }
    Path draft = new Path(statePaths.revisions(), number + "-draft-" + UUID.randomUUID());
    try {
      for (Map.Entry<String, java.nio.file.Path> copy : copies.entrySet()) {
        try (InputStream in = Files.newInputStream(copy.getValue())) {
          write(fileSystem, new Path(draft, copy.getKey()), in);
        }
      }
      write(
          fileSystem, new Path(draft + DESCRIPTOR), new ByteArrayInputStream(json.getBytes(UTF_8)));
      fileSystem.rename(draft, new Path(folder));
      // Where another writer was first, the rename has moved the draft into its folder.
      fileSystem.delete(new Path(folder, draft.getName()), true);
    } finally {
      fileSystem.delete(draft, true);
    }
    if (!isWhole(folder, id, descriptor)) {
      throw new IOException("could not rename " + draft + " to " + folder);
    }
    return id;
  }

  private static void write(FileSystem fileSystem, Path file, InputStream content)
      throws IOException {
    try (OutputStream out = FileSystem.create(fileSystem, file, HadoopStorage.OWNER_ONLY)) {
      content.transferTo(out);
    }
  }

  private static void makeHome(FileSystem fileSystem, Path statePaths) throws IOException {
    SharedFiles.makeOpenFolder(fileSystem, statePaths.getParent());
    if (!FileSystem.mkdirs(fileSystem, statePaths, PRIVATE)) {
      throw new IOException("could not make the folder " + statePaths);
    }
  }

  private boolean isWhole(String folder, String id, RevisionDescriptor descriptor)
      throws IOException {
    return json(folder, id).isPresent()
        && wholeFiles(folder, descriptor).size() == descriptor.stored().size();
  }

  public RevisionDescriptor read(StatePaths statePaths, Revision revision)
      throws Refusal, IOException {
    String folder = statePaths.revision(revision);
    String json =
        json(folder, revision.id()).orElseThrow(() -> lost(revision, folder + DESCRIPTOR));
    try {
      int format = JSON.readTree(json).path("format").asInt();
      if (format < 1 || format > RevisionDescriptor.FORMAT) {
        throw new Refusal(
            "revision %s has format %d, and this operator reads up to %d; run the operator that"
                    .formatted(revision.id(), format, RevisionDescriptor.FORMAT)
                + " made it, or change restartNonce");
      }
      return JSON.readValue(json, RevisionDescriptor.class);
    } catch (JacksonException e) {
      throw lost(revision, folder + DESCRIPTOR);
    }
  }

  /** The options of each revision with a lower number that is still there and can be read. */
  public List<Map<String, String>> optionsBefore(StatePaths statePaths, int number)
      throws IOException {
    List<Map<String, String>> found = new ArrayList<>();
    for (Storage.Entry folder : hadoop.storage().list(statePaths.revisions())) {
      Matcher id = ID.matcher(folder.name());
      if (id.matches() && Integer.parseInt(id.group(1)) < number) {
        Optional<String> json = json(folder.path(), folder.name());
        if (json.isPresent()) {
          found.add(
              JSON.readerForMapOf(String.class)
                  .readValue(JSON.readTree(json.get()).get("options")));
        }
      }
    }
    return found;
  }

  /** The descriptor of each revision in a resource's folder, by its id. */
  public Map<String, RevisionDescriptor> all(StatePaths statePaths) throws IOException {
    Map<String, RevisionDescriptor> found = new TreeMap<>();
    for (Storage.Entry folder : hadoop.storage().list(statePaths.revisions())) {
      Optional<String> json =
          ID.matcher(folder.name()).matches()
              ? json(folder.path(), folder.name())
              : Optional.empty();
      if (json.isPresent()) {
        found.put(folder.name(), JSON.readValue(json.get(), RevisionDescriptor.class));
      }
    }
    return found;
  }

  /**
   * The name of the job's jar in a revision's folder. Empty if the descriptor is gone or damaged.
   */
  public Optional<String> jarName(String folder) throws IOException {
    Optional<String> json = json(folder, new Path(folder).getName());
    return json.isEmpty()
        ? Optional.empty()
        : Optional.of(JSON.readTree(json.get()).path("jarName").asText());
  }

  /** Those of the descriptor's files that are there and whole, by name. */
  private Map<String, Storage.Entry> wholeFiles(String folder, RevisionDescriptor descriptor)
      throws IOException {
    Map<String, Long> sizes = descriptor.stored();
    return hadoop.storage().list(folder).stream()
        .filter(file -> file.size() == sizes.getOrDefault(file.name(), -1L))
        .collect(toMap(Storage.Entry::name, file -> file));
  }

  /** The recipe's files by name, refusing if one is gone or damaged. */
  public Map<String, Storage.Entry> requireWhole(
      StatePaths statePaths, Revision revision, RevisionDescriptor descriptor)
      throws Refusal, IOException {
    Map<String, Storage.Entry> whole = wholeFiles(statePaths.revision(revision), descriptor);
    for (String name : descriptor.stored().keySet()) {
      if (!whole.containsKey(name)) {
        throw lost(revision, statePaths.revision(revision) + "/" + name);
      }
    }
    return whole;
  }

  private Optional<String> json(String folder, String id) throws IOException {
    return hadoop
        .storage()
        .read(folder + DESCRIPTOR, LARGEST_DESCRIPTOR)
        .map(bytes -> new String(bytes, UTF_8))
        .filter(json -> id.endsWith("-" + Digest.of(json)));
  }

  public static Refusal lost(Revision revision, String file) {
    return new Refusal(
        "revision %s cannot start, since %s is gone or damaged; change restartNonce to deploy the"
                .formatted(revision.id(), file)
            + " manifest afresh");
  }
}
