/** What the sandbox's servers get in place of Hadoop's own. */
@NullMarked
package org.apache.hadoop.io;

import org.jspecify.annotations.NullMarked;
