/** A Hive metastore for the end-to-end tests. */
@NullMarked
package io.flinkyarn.sandbox.hive;

import org.jspecify.annotations.NullMarked;
