package org.apache.hadoop.io;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for Hadoop's class, through which a NodeManager reads containers' logs. Under Kerberos
 * that one needs a native library, and containers that run as their own Unix users.
 */
public final class SecureIOUtils {

  private SecureIOUtils() {}

  public static FileInputStream openForRead(
      File file, @Nullable String owner, @Nullable String group) throws IOException {
    return new FileInputStream(file);
  }
}
