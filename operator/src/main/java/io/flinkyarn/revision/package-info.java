/** Turns a manifest into an immutable revision, and a revision into a YARN submission. */
@NullMarked
package io.flinkyarn.revision;

import org.jspecify.annotations.NullMarked;
