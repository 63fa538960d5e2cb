package io.flinkyarn.yarn;

import java.net.URI;
import org.apache.hadoop.fs.UnsupportedFileSystemException;

/** A path is on a file system that the operator does not open for the namespace. */
public final class OutOfReachException extends UnsupportedFileSystemException {

  private static final long serialVersionUID = 1;

  OutOfReachException(URI uri) {
    super(
        "%s://%s is not among the places that the operator's config allows this namespace"
            .formatted(uri.getScheme(), Reach.address(uri)));
  }
}
