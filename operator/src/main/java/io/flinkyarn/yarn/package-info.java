/** Hadoop: the ResourceManager and the file systems. Every call here may block. */
@NullMarked
package io.flinkyarn.yarn;

import org.jspecify.annotations.NullMarked;
